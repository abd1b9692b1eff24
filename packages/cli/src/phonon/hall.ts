import { InputError } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import {
  PHONON_HALL_OPTIONS,
  phononHall,
  type PhononHall,
  type PhononHallOptions,
  type PhononHallSweep,
  phononHallSweep,
} from '@hall/phonon';
import type { KappaView } from '@hall/plot/series';
import { modelMachine, runSums, type SumControl, type SumFlags } from '../long-runs/sums.js';
import { checkOutputs, deliver } from '../output/deliver.js';
import { type CrystalFlags, loadModels, modelSettings } from './crystal.js';
import { type FieldFlags, fieldsOf } from './field.js';
import { hallReport } from './hall-report.js';

interface Flags
  extends
    CrystalFlags,
    FieldFlags,
    KappaView,
    Pick<PhononHallOptions, 'mesh' | 'tolerance' | 'maxPoints' | 'symmetry'>,
    SumFlags {}

export async function runHall(file: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const unknown = flags.components?.find((name) => !/^(xy|yx|yz|zy|zx|xz)$/.test(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" is no Hall component`, 'Give two different axes, as in xy.');
  const fields = await fieldsOf(file, flags);
  const models = await loadModels(file, { ...flags, ...modelMachine(flags) });
  const options = { ...optionsFor(PHONON_HALL_OPTIONS, flags), field: undefined, coupling: undefined };
  const { masses, sumRule } = modelSettings(models[0]);
  const withModel = (run: PhononHall) => ({ ...run, settings: { ...run.settings, masses, sumRule } });
  async function calculate(control: SumControl): Promise<PhononHall | PhononHallSweep> {
    if (fields.length === 1)
      return withModel(await phononHall(models, { ...options, ...fields[0], ...control }));
    const sweep = await phononHallSweep(
      models,
      fields.map(({ field }) => field!),
      { ...options, ...control },
    );
    return { ...sweep, runs: sweep.runs.map(withModel) };
  }
  await runSums(
    flags,
    (sum) => sum(calculate),
    (document) =>
      deliver({ document, ...hallReport('runs' in document ? document.runs : [document], flags) }, flags),
  );
}
