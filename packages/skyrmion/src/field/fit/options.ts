import { checkNames, InputError, norm, RYDBERG } from '@hall/core';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import { checkCrystal } from '../../texture/cell.js';
import type { MagneticCrystal, Reach } from '../../types.js';
import { isCounts } from '../cells.js';
import { checkComponents, LOCAL_SPIN_OPTIONS } from '../local-spins.js';
import type { FitData, FitQuality, FittedField } from '../types.js';

const IN_EV = { Ry: RYDBERG, Ha: 2 * RYDBERG, eV: 1 };

/** No DFT run is large enough to tell neighbours apart beyond so many cells. */
const MAX_CELLS = 4;

export const FIT_OPTIONS = LOCAL_SPIN_OPTIONS.extend({
  neighbours: option.any<Reach>('the spins that a point depends on (default: the nearest of each site)'),
  coupling: option
    .choice('a 3×3 J, or a number, which suffices without spin-orbit coupling', ['tensor', 'isotropic'])
    .default('tensor'),
  scalar: option.choice(
    'the terms of the scalar potential; pairs adds K s·s′ (default: constant, where there are potentials)',
    ['none', 'constant', 'pairs'],
  ),
  unit: option.choice('the unit of the fields and potentials', ['Ry', 'Ha', 'eV']).default('Ry'),
  onProgress: TASK_CONTROL.onProgress,
});

export type FitOptions = z.input<typeof FIT_OPTIONS>;

function checkNeighbours(neighbours: Reach, { lattice, dimensions }: MagneticCrystal): void {
  checkNames(neighbours, ['cells', 'distance']);
  const longest = MAX_CELLS * Math.max(...lattice.slice(0, dimensions).map(norm));
  const { cells, distance } = neighbours as { cells?: unknown; distance?: unknown };
  const isValid = cells
    ? isCounts(cells, 0) && Math.max(...cells) <= MAX_CELLS && (dimensions === 3 || cells[2] === 0)
    : typeof distance === 'number' && distance >= 0 && distance <= longest;
  if (isValid && Object.keys(neighbours).length === 1) return;
  throw new InputError(
    `neighbours cannot be ${JSON.stringify(neighbours)}`,
    `Give either cells, three counts up to ${MAX_CELLS} with 0 across a sheet, or a distance up to ${longest.toFixed(1)} Å.`,
  );
}

/** Checks all that needs no file, and fills in the defaults. */
export function fitSettings(
  data: FitData,
  options: FitOptions,
): Pick<FitSettings, 'coupling' | 'scalar'> & { inEv: number } {
  checkNames(data, ['crystal', 'runs', 'nonmagnetic', 'valenceElectrons']);
  const { crystal, runs, nonmagnetic, valenceElectrons } = data;
  const {
    neighbours,
    coupling,
    scalar = nonmagnetic ? 'constant' : 'none',
    unit,
  } = parseOptions(FIT_OPTIONS, options);
  checkCrystal(crystal);
  if (neighbours !== undefined) checkNeighbours(neighbours, crystal);
  if (valenceElectrons !== undefined && !(valenceElectrons > 0 && valenceElectrons < Infinity))
    throw new InputError(
      `a cell cannot hold ${valenceElectrons} valence electrons`,
      'Give a positive number.',
    );
  if (runs.length === 0) throw new InputError('there are no runs', 'Give runs with random spins.');
  if (scalar !== 'none' && !nonmagnetic)
    throw new InputError('scalar terms need the nonmagnetic potential', 'Give it, and that of each run.');
  runs.forEach((run, index) => {
    checkNames(run, ['magnetization', 'field', 'potential']);
    checkComponents(run.field, `field of run ${index + 1}`);
    if (nonmagnetic && !run.potential)
      throw new InputError(`run ${index + 1} has no potential`, 'Give it, or leave out the nonmagnetic one.');
  });
  return { coupling, scalar, inEv: IN_EV[unit] };
}

/** The options that a fit was made with. */
export type FitSettings = Required<Pick<FitOptions, 'coupling' | 'scalar' | 'radius'>> &
  Pick<FitOptions, 'neighbours'>;

/** A fitted field, and how far to trust it. */
export interface ExchangeFit extends FittedField {
  readonly quality: FitQuality;
  readonly settings: FitSettings;
}
