// A structure in the smallest cell with which its atoms and moments repeat.
import {
  determinant,
  dot,
  info,
  inverse,
  type Mat3,
  matrixProduct,
  norm,
  reciprocalLattice,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { cellsWithin, rounded, sumOf, wrapped } from '@hall/core/math';
import { reducedCell } from './groups/cells.js';
import { findSymmetry, type SymmetryOptions } from './groups/find-symmetry.js';
import { SiteFinder } from './site-finder.js';

/** In Å. Images of one atom are far closer than this, and two atoms are not. */
const SAME_SITE = 0.3;

const lengths = (vectors: Mat3): number => sumOf(vectors.map(norm));

function leastBy(cells: readonly Mat3[], cost: (cell: Mat3) => number): Mat3[] {
  const costs = cells.map(cost);
  const least = costs.reduce((a, b) => Math.min(a, b));
  return cells.filter((_, at) => costs[at] <= least + 1e-4 * Math.abs(least));
}

/**
 * The right-handed basis with the shortest vectors, then the shortest reciprocal ones, so that grids and meshes do
 * not depend on the cell of the file. Of those it is the nearest to the file's axes, which keeps c the third.
 */
function usualBasis(lattice: Mat3, given: Mat3): Mat3 {
  const short = reducedCell(lattice);
  const longest = 1.001 * Math.max(...short.map(norm));
  const vectors = cellsWithin(1)
    .map((cell) => toCartesian(cell, short))
    .filter((vector) => norm(vector) > 0 && norm(vector) <= longest);
  const cells = vectors
    .flatMap((a) => vectors.flatMap((b) => vectors.map((c): Mat3 => [a, b, c])))
    .filter((cell) => Math.round(determinant(cell) / determinant(short)) === 1);
  const cosine = (u: Vec3, v: Vec3) => dot(u, v) / (norm(u) * norm(v));
  const turn = (cell: Mat3) => -sumOf(cell.map((vector, i) => (i + 1) * cosine(vector, given[i]) ** 2));
  const reversal = (cell: Mat3) => -sumOf(cell.map((vector, i) => cosine(vector, given[i])));
  return [lengths, (cell: Mat3) => lengths(reciprocalLattice(cell)), turn, reversal].reduce(
    leastBy,
    cells,
  )[0];
}

/** It keeps the Cartesian frame and the origin. A structure whose cell is primitive is returned as it is. */
export async function primitiveStructure(
  structure: Structure,
  options: SymmetryOptions = {},
): Promise<Structure> {
  const { lattice: given, atoms, moments, notes = [] } = structure;
  const found = (await findSymmetry(structure, options)).magneticSpaceGroup.primitive.lattice;
  if (Math.abs(determinant(given) / determinant(found)) < 1.5) return structure;
  // The file's vectors are whole multiples of the new ones, whatever strain the search has removed.
  const [a, b, c] = matrixProduct(given, inverse(usualBasis(found, given))).map(rounded);
  const lattice = matrixProduct(inverse([a, b, c]), given);
  const sites = new SiteFinder(lattice, SAME_SITE);
  const kept = atoms.flatMap((atom, index) => {
    const position = wrapped(toReduced(toCartesian(atom.position, given), lattice));
    if (sites.find(position)) return [];
    sites.add(position);
    return [{ atom: { ...atom, position }, index }];
  });
  const note = info(
    'primitive-cell',
    `The cell is the primitive one, with ${kept.length} of the file's ${atoms.length} atoms, in the file's Cartesian frame.`,
  );
  return {
    ...structure,
    lattice,
    atoms: kept.map(({ atom }) => atom),
    ...(moments && { moments: kept.map(({ index }) => moments[index]) }),
    notes: [...notes, note],
  };
}
