// A response at a fixed number of electrons: the Fermi level is solved at its temperature, and brings its error.
import { InputError, type BlochModel } from '@hall/core';
import { given, info } from '@hall/core/internal';
import { fermiLevel } from '@hall/kubo';
import type { SumControl, Summer } from '../long-runs/sums.js';
import type { Scan } from './series.js';

/** What overrides the flags of a response. */
export type LevelControl = SumControl & { readonly temperature?: number; readonly fermiError?: number };

export type AtLevel = (model: BlochModel, control: LevelControl) => Promise<Scan>;

export interface CountFlags {
  readonly electrons?: number;
  readonly doping?: number;
}

type Flags = CountFlags & Record<string, unknown> & { readonly temperature?: number };

const LEVEL_FLAGS = [
  'symmetry',
  'symmetryTolerance',
  'sheet',
  'mesh',
  'smearing',
  'temperature',
  'electrons',
  'doping',
];

/** The second is for a response so steep that the first leaves it short of its own tolerance. */
const LEVEL_TOLERANCES = [0.01, 0.002];

export const hasCount = ({ electrons, doping }: CountFlags): boolean =>
  electrons !== undefined || doping !== undefined;

async function atTolerance(
  model: BlochModel,
  flags: Flags,
  sum: Summer,
  compute: AtLevel,
  tolerance?: number,
): Promise<Scan> {
  const { temperature } = flags;
  const found = await sum((control) =>
    fermiLevel(model, { ...given(flags, LEVEL_FLAGS), tolerance, ...control }),
  );
  const { value, error } = found.fermi;
  const smearing =
    temperature === undefined
      ? `with a smearing of ${found.settings.smearing!.value} eV`
      : `at ${temperature} K`;
  const count = Number(found.electrons.value.toPrecision(6));
  const message = `The Fermi level for ${count} electrons is ${value.toFixed(4)} ± ${error.toFixed(4)} eV, ${smearing}. The errors of the results include that of the level.`;
  const filled = {
    ...model,
    fermiEnergy: Number(value.toFixed(9)),
    notes: [...model.notes, info('level-from-count', message)],
  };
  const scan = await sum((control) =>
    compute(filled, { ...control, temperature, fermiError: Number(error.toFixed(9)) }),
  );
  const settings = { ...scan.result.settings, electrons: found.electrons };
  return { ...scan, result: { ...scan.result, settings } };
}

export async function atCount(model: BlochModel, flags: Flags, sum: Summer, compute: AtLevel): Promise<Scan> {
  if (flags.fermi !== undefined && !flags.relative)
    throw new InputError(
      'both a Fermi level and an electron count were given',
      'Give one of them, or add --relative.',
    );
  if (flags.mesh !== undefined && flags.tolerance === undefined)
    return atTolerance(model, flags, sum, compute);
  const scale = Math.min(((flags.tolerance as number) ?? 0.01) / 0.01, 1);
  const [usual, fine] = LEVEL_TOLERANCES.map((tolerance) => Math.max(scale * tolerance, 1e-12));
  const scan = await atTolerance(model, flags, sum, compute, usual);
  const isLevelRough = scan.result.notes.some(({ code }) => code === 'level-not-converged');
  return isLevelRough ? atTolerance(model, flags, sum, compute, fine) : scan;
}
