import { checkNames, RYDBERG } from '@hall/core/internal';
import { InputError, norm } from '@hall/core';
import type { MagneticCrystal, Reach } from '../../types.js';
import { checkChoice, checkCrystal, isCounts } from '../checks.js';
import { checkComponents } from '../local-spins.js';
import type { FitData, FitOptions, FitSettings } from '../types.js';
import { COUPLINGS, SCALARS } from './ansatz.js';

const IN_EV = { Ry: RYDBERG, Ha: 2 * RYDBERG, eV: 1 };

/** No DFT run is large enough to tell neighbours apart beyond so many cells. */
const MAX_CELLS = 4;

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
  checkNames(options, ['neighbours', 'coupling', 'scalar', 'unit', 'radius', 'onProgress', 'signal']);
  const { crystal, runs, nonmagnetic, valenceElectrons } = data;
  const {
    neighbours,
    coupling = 'tensor',
    scalar = nonmagnetic ? 'constant' : 'none',
    unit = 'Ry',
  } = options;
  checkCrystal(crystal);
  checkChoice('coupling', coupling, Object.keys(COUPLINGS));
  checkChoice('scalar', scalar, Object.keys(SCALARS));
  checkChoice('unit', unit, Object.keys(IN_EV));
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
