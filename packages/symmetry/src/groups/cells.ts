// One group in different cells of its lattice.
import {
  determinant,
  inverse,
  type Mat3,
  mat3,
  matrixProduct,
  toCartesian,
  transpose,
  type Vec3,
  vec3,
} from '@hall/core';
import { isWhole, plus, rounded, scaled, unitMatrix, wrapped } from '@hall/core/math';
import { shortestBasis } from '../lattice-group.js';
import { operationKey, type SpaceOperation, type SymmetryGroup } from '../operation.js';

export type SpaceGroupCell = SymmetryGroup<SpaceOperation>;

/** A short, right-handed basis of the lattice. */
export function reducedCell(lattice: Mat3): Mat3 {
  const short = matrixProduct(shortestBasis(lattice), lattice);
  return mat3((i, j) => Math.sign(determinant(short)) * short[i][j]);
}

/** The same operations in the coordinates of another cell. A rotation that does not keep it has fractions. */
export function inBasis({ lattice, operations }: SpaceGroupCell, cell: Mat3): SpaceOperation[] {
  const rows = matrixProduct(lattice, inverse(cell));
  const [forth, back] = [transpose(rows), inverse(transpose(rows))];
  return operations.map(({ rotation, translation, timeReversal }) => ({
    rotation: matrixProduct(forth, matrixProduct(rotation, back)),
    translation: toCartesian(translation, rows),
    timeReversal,
  }));
}

/** The operations that keep the cell, with their rotations made exactly integer. */
function keeping(group: SpaceGroupCell, cell: Mat3): SpaceOperation[] {
  return inBasis(group, cell)
    .filter(({ rotation }) => rotation.every((row) => isWhole(row)))
    .map(({ rotation: [a, b, c], translation, timeReversal }) => ({
      rotation: [rounded(a), rounded(b), rounded(c)],
      translation: wrapped(translation),
      timeReversal,
    }));
}

/** Euclid's algorithm on the rows, which makes their first three columns, of integers, triangular. */
export function triangulate(rows: number[][]): { pivots: number[][]; rest: number[][] } {
  const pivots: number[][] = [];
  for (let column = 0; column < 3; column++) {
    let pivot: number[] | undefined;
    rows = rows.flatMap((row) => {
      if (row[column] === 0) return [row];
      if (!pivot) {
        pivot = row;
        return [];
      }
      while (row[column] !== 0) {
        const [divisor, times]: [number[], number] = [row, Math.round(pivot[column] / row[column])];
        row = pivot.map((value, i) => value - times * divisor[i]);
        pivot = divisor;
      }
      return [row];
    });
    if (pivot) pivots.push(pivot);
  }
  return { pivots, rest: rows };
}

/** The points of `lattice` inside a supercell, in the supercell's coordinates, with the origin first. */
export function latticePointsIn(lattice: Mat3, supercell: Mat3): Vec3[] {
  const repeats = matrixProduct(supercell, inverse(lattice));
  const [nx, ny, nz] = triangulate(repeats.map((row) => [...rounded(row)])).pivots.map((row, i) =>
    Math.abs(row[i]),
  );
  const toSupercell = inverse(mat3((i, j) => Math.round(repeats[i][j])));
  return Array.from({ length: nx * ny * nz }, (_, i) =>
    wrapped(toCartesian([i % nx, Math.floor(i / nx) % ny, Math.floor(i / (nx * ny))], toSupercell)),
  );
}

/** The operations that keep a supercell, each once for every lattice point in it. */
export function inSupercell(group: SpaceGroupCell, supercell: Mat3): SpaceGroupCell {
  const kept = keeping(group, supercell);
  const operations = latticePointsIn(group.lattice, supercell).flatMap((point) =>
    kept.map((operation) => ({ ...operation, translation: wrapped(plus(operation.translation, point)) })),
  );
  return { lattice: supercell, operations };
}

/** The group in a primitive cell, where each rotation occurs once without a prime and once with, at most. */
export function inPrimitiveCell(group: SpaceGroupCell, cell: Mat3): SpaceGroupCell {
  const byKey = new Map(keeping(group, cell).map((operation) => [operationKey(operation), operation]));
  return { lattice: cell, operations: [...byKey.values()] };
}

/** A cell of the lattice that these translations add to `lattice`; undefined unless they form a group. */
export function cellOfTranslations(lattice: Mat3, translations: readonly Vec3[]): Mat3 | undefined {
  const order = translations.length;
  if (order === 1) return lattice;
  const multiples = [...unitMatrix(), ...translations].map((t) => vec3((i) => order * t[i]));
  if (!multiples.every((multiple) => isWhole(multiple, 1e-4))) return undefined;
  const { pivots } = triangulate(multiples.map((multiple) => [...rounded(multiple)]));
  const rows = mat3((i, j) => pivots[i][j] / order);
  return Math.round(1 / Math.abs(determinant(rows))) === order
    ? reducedCell(matrixProduct(rows, lattice))
    : undefined;
}

/** The same for one translation, of which `order` make a lattice vector. */
export function cellWithTranslation(lattice: Mat3, translation: Vec3, order: number): Mat3 | undefined {
  const multiples = Array.from({ length: order }, (_, times) => wrapped(scaled(translation, times)));
  return cellOfTranslations(lattice, multiples);
}

/** Operations for each volume, which grows with the group in any cell. */
export const densityOf = ({ lattice, operations }: SpaceGroupCell): number =>
  operations.length / Math.abs(determinant(lattice));
export const isLarger = (a: SpaceGroupCell, b: SpaceGroupCell): boolean => densityOf(a) > 1.01 * densityOf(b);
