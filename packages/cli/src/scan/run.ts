// What the commands that sum over the zone have in common.
import { type BlochModel, InputError } from '@hall/core';
import { scanPlot } from '@hall/plot';
import { checkComponents, type Scan } from '@hall/plot/series';
import { scan as evenly } from '../flag-values.js';
import { loadModel, type ModelFlags } from '../load-model.js';
import { runSums, type SumControl, type SumFlags, type Summer } from '../long-runs/sums.js';
import { checkOutputs, deliver } from '../output/deliver.js';
import { scanCsv, scanTable } from './table.js';

export interface ScanFlags extends ModelFlags, SumFlags {
  readonly components?: string[];
  readonly fermi?: number | number[];
  readonly relative?: boolean;
  readonly temperature?: number | number[];
  readonly electrons?: number;
  readonly doping?: number;
}

/** Levels from `reach` eV below the model's Fermi level to as far above it. */
export const levelsAround = (reach: number, count: number): { fermi: number[]; relative: true } => ({
  fermi: evenly(-reach, reach, count),
  relative: true,
});

/** A model, and what its making adds to the document and puts before the table. */
export interface ModelSource {
  readonly model: BlochModel;
  readonly fields?: object;
  /** What decided the model, for the document's settings. */
  readonly settings?: object;
  readonly preamble?: string;
  /** In place of that of the flags. */
  readonly runDir?: string;
}

export async function runScan(
  path: string | undefined,
  flags: ScanFlags,
  compute: (model: BlochModel, control: SumControl) => Promise<Scan>,
  source: () => Promise<ModelSource> = async () => ({ model: await loadModel(path, flags) }),
): Promise<void> {
  const { components } = flags;
  checkOutputs(flags);
  checkComponents(components);
  const { model, fields, settings, preamble = '', runDir = flags.runDir } = await source();
  async function calculate(sum: Summer): Promise<Scan> {
    const hasCount = (flags.electrons ?? flags.doping) !== undefined;
    if (!hasCount && model.fermiEnergy === undefined && (flags.fermi === undefined || flags.relative)) {
      const remedy =
        'Give an absolute one with --fermi, in eV, or set fermi_energy in the .win file, E_FERMI in the input ' +
        'of WannierTools, or fermiEnergy in a JSON model.';
      throw new InputError('the model has no Fermi level', remedy, { file: path });
    }
    return sum((control) => compute(model, control));
  }
  await runSums({ ...flags, runDir }, calculate, (scan) =>
    deliver(
      {
        document: { ...scan.result, ...fields, settings: { ...scan.result.settings, ...settings } },
        table: () => preamble + scanTable(scan, components),
        csv: () => scanCsv(scan),
        plot: () => scanPlot(scan, components),
      },
      flags,
    ),
  );
}
