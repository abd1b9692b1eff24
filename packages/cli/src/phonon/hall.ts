import { InputError, type Note, type Quantity, type Vec3 } from '@hall/core';
import { given } from '@hall/core/internal';
import { phononHall, type PhononHall, type PhononHallOptions } from '@hall/phonon';
import { modelMachine, runSums, type SumFlags, type Summer } from '../long-runs/sums.js';
import { checkOutputs, deliver } from '../output/deliver.js';
import { loadModels, modelSettings, type CrystalFlags } from './crystal.js';
import { fieldName, fieldsOf, type FieldFlags } from './field.js';
import { hallReport, type ViewFlags } from './hall-report.js';

interface Flags
  extends
    CrystalFlags,
    FieldFlags,
    ViewFlags,
    Pick<PhononHallOptions, 'mesh' | 'tolerance' | 'maxPoints' | 'symmetry'>,
    SumFlags {}

/** What `hall phonon hall --json` prints for several fields. */
export interface PhononHallSweep {
  readonly schema: 'hall/phonon-hall-sweep/1';
  readonly field: Quantity<Vec3[]>;
  readonly runs: readonly PhononHall[];
  /** Those that all runs share, and the warnings of the others. */
  readonly notes: readonly Note[];
}

function sweepOf(runs: readonly PhononHall[]): PhononHallSweep {
  const isShared = ({ message }: Note) =>
    runs.every(({ notes }) => notes.some((other) => other.message === message));
  const own = runs.flatMap(({ notes, settings }) =>
    notes
      .filter((note) => note.level === 'warning' && !isShared(note))
      .map((note) => ({ ...note, message: `${fieldName(settings.field!.value)}. ${note.message}` })),
  );
  return {
    schema: 'hall/phonon-hall-sweep/1',
    field: { unit: 'T', value: runs.map(({ settings }) => settings.field!.value) },
    runs,
    notes: [...runs[0].notes.filter(isShared), ...own],
  };
}

export async function runHall(file: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const unknown = flags.components?.find((name) => !/^(xy|yx|yz|zy|zx|xz)$/.test(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" is no Hall component`, 'Give two different axes, as in xy.');
  const fields = await fieldsOf(file, flags);
  const models = await loadModels(file, { ...flags, ...modelMachine(flags) });
  const options = given(flags, [
    'temperature',
    'eta',
    'nac',
    'mesh',
    'tolerance',
    'parts',
    'maxPoints',
    'symmetry',
  ]);
  const { masses, sumRule } = modelSettings(models[0]);
  async function calculate(sum: Summer): Promise<PhononHall[]> {
    const runs = [];
    for (const field of fields)
      runs.push(await sum((control) => phononHall(models, { ...options, ...field, ...control })));
    return runs.map((run) => ({ ...run, settings: { ...run.settings, masses, sumRule } }));
  }
  await runSums(flags, calculate, (runs) =>
    deliver({ document: runs.length > 1 ? sweepOf(runs) : runs[0], ...hallReport(runs, flags) }, flags),
  );
}
