import type { DftSystem, SpinConstraint } from '@hall/cdft';
import { printable } from '@hall/core';
import { keyOf, leads } from '@hall/runs/node';
import { planFunctions } from '@hall/wannier';
import { writeModel } from '@hall/wannier/node';
import {
  crystalModel,
  lowestOrder,
  orderRuns,
  type Ranking,
  rankOrders,
  type WorkflowOptions,
} from '@hall/workflows';
import { join } from 'node:path';
import { checkFile } from '../output/deliver.js';
import { refuseFlags } from '../refuse-flags.js';
import { runConductivity } from '../responses/conductivity.js';
import type { ModelSource, ScanFlags } from '../scan/run.js';
import { type ChainFlags, inFolder, type WannierFlags, wannierOptions } from './chain.js';
import { type LoadedCrystal, loadForResponses, type ResponseFlags } from './crystal.js';
import { forecastChain } from './dry-run.js';
import { type OrderFlags, orderOptions, rankingReport } from './rank.js';
import { dftLine, dftSettings, wannierLines, wannierSettings } from './summary.js';

interface Flags
  extends
    ChainFlags,
    WannierFlags,
    OrderFlags,
    ResponseFlags,
    Omit<ScanFlags, keyof WannierFlags | 'magmom'> {
  readonly saveModel?: string;
  readonly modelError?: boolean;
}

interface Choice {
  readonly system: DftSystem;
  readonly constraint?: SpinConstraint;
  readonly order?: { readonly number: number; readonly name: string };
  readonly ranking?: Ranking;
}

async function chosenOrder(system: DftSystem, flags: Flags, control: WorkflowOptions): Promise<Choice> {
  const options = {
    ...orderOptions(flags),
    ...(typeof flags.order === 'number' && { select: [flags.order] }),
  };
  const runs = await orderRuns(system, options);
  const first = runs[0].system;
  // Bad flags are refused before the ranking.
  planFunctions({ ...first, species: first.pseudopotentials, spin: 'spinors' }, wannierOptions(flags));
  const ranking = flags.order === 'lowest' ? await rankOrders(system, { ...control, ...options }) : undefined;
  const lowest = ranking && lowestOrder(ranking);
  const { number, candidate, ...run } = runs.find((one) => one.number === lowest?.number) ?? runs[0];
  return { ...run, order: { number, name: candidate.name }, ranking };
}

async function modelOf(path: string, given: LoadedCrystal, flags: Flags): Promise<ModelSource> {
  return inFolder(path, flags, async (control) => {
    const { system, constraint, order, ranking } =
      flags.order === undefined ? (given as Choice) : await chosenOrder(given.system, flags, control);
    const { model, dft, wannier, file } = await crystalModel(system, {
      ...control,
      ...wannierOptions(flags),
      constraint,
      modelError: flags.modelError,
      allowOneProjector: flags.allowOneProjector,
    });
    if (flags.saveModel !== undefined && leads(flags.role!))
      await writeModel(flags.saveModel, model, { overwrite: true });
    const doubts = ranking?.notes.filter(({ code }) => code.startsWith('orders-')) ?? [];
    // A kept run may have been made by another command, with other notes.
    const own = (system.notes ?? []).filter(({ code }) => !model.notes.some((note) => note.code === code));
    const lines = [
      ...(ranking ? [`${rankingReport(ranking).table()}\n`] : []),
      ...(given.inputFile ? [`Input of pw.x: ${printable(given.inputFile)}`] : []),
      ...(order ? [`Order ${order.number}: ${order.name}`] : []),
      ...[dftLine(dft), wannierLines(wannier), `Model: ${printable(flags.saveModel ?? file!)}`],
    ];
    return {
      model: { ...model, notes: [...doubts, ...own, ...model.notes] },
      fields: {
        dft,
        wannier,
        modelFile: flags.saveModel ?? file,
        order,
        ranking,
        choices: given.plan?.choices,
        inputFile: given.inputFile,
      },
      settings: { dft: dftSettings(dft), wannier: wannierSettings(wannier), order: order?.name },
      preamble: `${lines.join('\n')}\n\n`,
      // The folder of a chain serves any number of calculations.
      runDir: join(
        control.folder!,
        `sums-${keyOf([{ ...model, name: undefined }, flags.settings, flags.backend, !flags.fermi && !!flags.plot])}`,
      ),
    };
  });
}

export async function runChain(path: string, flags: Flags): Promise<void> {
  if (flags.order === undefined) refuseFlags(flags, ['magnetic', 'k', 'moment'], 'without --order');
  if (flags.order !== 'lowest') refuseFlags(flags, ['select'], 'without --order lowest');
  checkFile(flags.saveModel, '--save-model', '.hall');
  const { crystal, responses } = await loadForResponses(path, flags);
  const settled = {
    ...flags,
    ...(responses && { responses }),
    k: flags.k && (crystal.plan?.reduced(flags.k) ?? flags.k),
  };
  if (flags.dryRun) return forecastChain(path, crystal, settled);
  return runConductivity(path, settled, () => modelOf(path, crystal, settled));
}
