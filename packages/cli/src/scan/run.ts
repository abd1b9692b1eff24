// What the commands that sum over the zone have in common.
import { InputError, type BlochModel } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { fermiLevel } from '@hall/kubo';
import { scan as evenly } from '../flag-values.js';
import { loadModel, type ModelFlags } from '../load-model.js';
import { runSums, type SumControl, type SumFlags, type Summer } from '../long-runs/sums.js';
import { checkOutputs, deliver } from '../output/deliver.js';
import { scanPlot } from './plot.js';
import { checkComponents, type Scan } from './series.js';
import { scanCsv, scanTable } from './table.js';

export interface ScanFlags extends ModelFlags, SumFlags {
  readonly components?: string[];
  readonly fermi?: number | number[];
  readonly relative?: boolean;
  readonly temperature?: number | number[];
  readonly electrons?: number;
  readonly doping?: number;
}

const CRYSTAL_FLAGS = ['symmetry', 'symmetryTolerance', 'sheet'];
export const ZONE_FLAGS = [...CRYSTAL_FLAGS, 'mesh', 'tolerance', 'maxPoints', 'degeneracy'];
export const KUBO_FLAGS = [
  ...ZONE_FLAGS,
  'fermi',
  'relative',
  'temperature',
  'broadening',
  'responses',
  'position',
];

export function pick(flags: object, names: readonly string[]): object {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}

/** Levels from `reach` eV below the model's Fermi level to as far above it. */
export const levelsAround = (reach: number, count: number): { fermi: number[]; relative: true } => ({
  fermi: evenly(-reach, reach, count),
  relative: true,
});

/** The model with the Fermi level that --electrons or --doping asks for. */
async function filledModel(
  model: BlochModel,
  flags: ScanFlags,
  sum: Summer,
  usualTemperature?: number,
): Promise<BlochModel> {
  const { electrons, doping } = flags;
  if (electrons === undefined && doping === undefined) return model;
  if (flags.fermi !== undefined && !flags.relative) {
    throw new InputError(
      'both a Fermi level and an electron count were given',
      'Give one of them, or add --relative.',
    );
  }
  const [temperature, ...others] = [flags.temperature ?? usualTemperature].flat();
  const found = await sum((control) =>
    fermiLevel(model, {
      ...pick(flags, [...CRYSTAL_FLAGS, 'mesh', 'smearing']),
      electrons,
      doping,
      temperature,
      ...control,
    }),
  );
  const { value, error } = found.fermi;
  const smearing =
    temperature === undefined
      ? `with a smearing of ${found.settings.smearing!.value} eV`
      : `at ${temperature} K`;
  const doubts = found.notes
    .filter(({ code }) => code === 'tolerance-not-met')
    .map((note) => ({ ...note, code: 'level-not-converged' }));
  if (others.length > 0) {
    const message = `The level of ${temperature} K serves every temperature, though at a fixed count it moves. In a semiconductor, run each temperature by itself.`;
    doubts.push(warning('level-of-one-temperature', message));
  }
  const count = Number(found.electrons.value.toPrecision(6));
  const message = `The Fermi level for ${count} electrons is ${value.toFixed(4)} ± ${error.toFixed(4)} eV, ${smearing}. The errors of the results leave that of the level out.`;
  return {
    ...model,
    fermiEnergy: Number(value.toFixed(9)),
    notes: [...model.notes, info('level-from-count', message), ...doubts],
  };
}

/** A model, and what its making adds to the document and puts before the table. */
export interface ModelSource {
  readonly model: BlochModel;
  readonly fields?: object;
  readonly preamble?: string;
  /** In place of that of the flags. */
  readonly runDir?: string;
}

/** `usualTemperature` is the command's default, if it has one. */
export async function runScan(
  path: string | undefined,
  flags: ScanFlags,
  usualTemperature: number | undefined,
  compute: (model: BlochModel, control: SumControl) => Promise<Scan>,
  source: () => Promise<ModelSource> = async () => ({ model: await loadModel(path, flags) }),
): Promise<void> {
  const { components } = flags;
  checkOutputs(flags);
  checkComponents(components);
  const { model: given, fields, preamble = '', runDir = flags.runDir } = await source();
  async function calculate(sum: Summer): Promise<Scan> {
    const model = await filledModel(given, flags, sum, usualTemperature);
    if (model.fermiEnergy === undefined && (flags.fermi === undefined || flags.relative)) {
      const remedy = 'Give an absolute one with --fermi, in eV, or set fermi_energy in the .win file.';
      throw new InputError('the model has no Fermi level', remedy, { file: path });
    }
    return sum((control) => compute(model, control));
  }
  await runSums({ ...flags, runDir }, calculate, (scan) =>
    deliver(
      {
        document: { ...scan.result, ...fields },
        table: () => preamble + scanTable(scan, components),
        csv: () => scanCsv(scan),
        plot: () => scanPlot(scan, components),
      },
      flags,
    ),
  );
}
