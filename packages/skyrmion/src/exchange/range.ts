import {
  type GridFunctions,
  InputError,
  norm,
  reciprocalLattice,
  toCartesian,
  toReduced,
  vec3,
  type Vec3,
} from '@hall/core';
import { isVec3, minus } from '@hall/core/math';
import type { MagneticCrystal, Reach } from '../types.js';
import type { OrbitalImage } from './types.js';

/** A site's matrices grow as the square of this. */
const MOST_FUNCTIONS = 4000;

/** In Å, and in cells: a function this far beyond the edge of the range lies on it, but for noise in its centre. */
const TIE = 0.01;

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
      Math.ceil(((range.distance + TIE) * norm(reciprocalLattice(lattice)[axis])) / (2 * Math.PI) + 0.5),
    );
  throw new InputError(
    `${JSON.stringify(range)} is not a range`,
    'Give { cells: [1, 1, 1] } with up to 20 each, or { distance: 6 } with up to 50 Å.',
  );
}

/** The functions within range of a site. Cells count from the image of each function that is nearest to it, or from both if two are. */
export function orbitalsInRange(
  crystal: MagneticCrystal,
  site: Vec3,
  functions: GridFunctions,
  range: Reach,
): OrbitalImage[] {
  const { lattice, dimensions } = crystal;
  const extent = extentOf(crystal, range);
  /** Along one lattice vector. Of two images that tie, a mesh that is too small for both keeps the lower. */
  function cellsAround(offset: number, axis: number): number[] {
    if (axis >= dimensions) return [Math.round(offset)];
    const first = Math.ceil(offset - 0.5 - TIE) - extent[axis];
    const hasTie = first + extent[axis] + 1 <= offset + 0.5 + TIE;
    const length = 2 * extent[axis] + 1;
    const hasRoom = 'distance' in range || length < functions.mesh[axis];
    return Array.from({ length: length + Number(hasTie && hasRoom) }, (_, step) => first + step);
  }
  const found = functions.centres.flatMap((centre, orbital) => {
    const offset = minus(site, toReduced(centre, lattice));
    const [along1, along2, along3] = offset.map(cellsAround);
    const images = along1.flatMap((i) => along2.flatMap((j) => along3.map((l): Vec3 => [i, j, l])));
    const within = images.filter(
      (cell) =>
        !('distance' in range) || norm(toCartesian(minus(cell, offset), lattice)) <= range.distance + TIE,
    );
    for (let axis = 0; axis < dimensions; axis++) {
      if (new Set(within.map((cell) => cell[axis])).size <= functions.mesh[axis] && functions.mesh[axis] > 1)
        continue;
      throw new InputError(
        `the range spans more cells along lattice vector ${axis + 1} than the functions' mesh of ${functions.mesh.join('×')} k-points tells apart`,
        'Lower the range, use more k-points, or for a slab fit the field as a sheet.',
      );
    }
    return within.map((cell) => ({
      orbital,
      cell: vec3((axis) => (axis < dimensions ? cell[axis] + 0 : 0)),
    }));
  });
  if (found.length > 0 && found.length <= MOST_FUNCTIONS) return found;
  throw new InputError(
    `${found.length} functions are within range of a spin`,
    `Choose a range that holds from 1 to ${MOST_FUNCTIONS}.`,
  );
}
