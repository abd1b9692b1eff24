import {
  InputError,
  norm,
  reciprocalLattice,
  toCartesian,
  toReduced,
  vec3,
  type GridFunctions,
  type Vec3,
} from '@hall/core';
import { isVec3, minus, plus, rounded } from '@hall/core/internal';
import type { MagneticCrystal, Reach } from '../types.js';
import type { OrbitalImage } from './types.js';

/** A site's matrices grow as the square of this. */
const MOST_FUNCTIONS = 4000;

/** The cells to search on either side, along each lattice vector. */
function extentOf({ lattice }: MagneticCrystal, range: Reach): Vec3 {
  const keys = Object.keys(range ?? {}).join();
  if (
    keys === 'cells' &&
    'cells' in range &&
    isVec3(range.cells) &&
    range.cells.every((n) => Number.isInteger(n) && n >= 0 && n <= 20)
  )
    return range.cells;
  if (keys === 'distance' && 'distance' in range && range.distance > 0 && range.distance <= 50)
    return vec3((axis) =>
      Math.ceil((range.distance * norm(reciprocalLattice(lattice)[axis])) / (2 * Math.PI) + 0.5),
    );
  throw new InputError(
    `${JSON.stringify(range)} is not a range`,
    'Give { cells: [1, 1, 1] } with up to 20 each, or { distance: 6 } with up to 50 Å.',
  );
}

/** The functions within range of a site. Cells count from the image of each function that is nearest to it. */
export function orbitalsInRange(
  crystal: MagneticCrystal,
  site: Vec3,
  functions: GridFunctions,
  range: Reach,
): OrbitalImage[] {
  const { lattice, dimensions } = crystal;
  const extent = extentOf(crystal, range);
  const steps = extent.map((n, axis) =>
    axis < dimensions ? Array.from({ length: 2 * n + 1 }, (_, i) => i - n) : [0],
  );
  const box = steps[0].flatMap((i) => steps[1].flatMap((j) => steps[2].map((l): Vec3 => [i, j, l])));
  const found = functions.centres.flatMap((centre, orbital) => {
    const offset = minus(site, toReduced(centre, lattice));
    const images = box.map((step) => plus(rounded(offset), step));
    const within = images.filter(
      (cell) => !('distance' in range) || norm(toCartesian(minus(cell, offset), lattice)) <= range.distance,
    );
    for (let axis = 0; axis < dimensions; axis++) {
      if (new Set(within.map((cell) => cell[axis])).size <= functions.mesh[axis] && functions.mesh[axis] > 1)
        continue;
      throw new InputError(
        `the range spans more cells along lattice vector ${axis + 1} than the functions' mesh of ${functions.mesh.join('×')} k-points tells apart`,
        'Lower the range, use more k-points, or for a slab fit the field as a sheet.',
      );
    }
    return within.map((cell) => ({ orbital, cell: vec3((axis) => (axis < dimensions ? cell[axis] : 0)) }));
  });
  if (found.length > 0 && found.length <= MOST_FUNCTIONS) return found;
  throw new InputError(
    `${found.length} functions are within range of a spin`,
    `Choose a range that holds from 1 to ${MOST_FUNCTIONS}.`,
  );
}
