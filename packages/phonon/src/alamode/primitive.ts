// ALAMODE's XML has the supercell alone. The primitive lattice is the one that its translations generate.
import {
  determinant,
  inverse,
  mat3,
  type Mat3,
  matrixProduct,
  toCartesian,
  vec3,
  type Vec3,
} from '@hall/core';
import { gcd, isWhole, minus, rounded, scaled } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';

const rowsOver = (denominator: number, ...numerators: number[]): Mat3 =>
  mat3((i, j) => numerators[3 * i + j] / denominator);

/** The usual primitive vectors of a conventional cell with the centring P, F, I, C, A, B and R. */
const CENTRINGS = [
  rowsOver(1, 1, 0, 0, 0, 1, 0, 0, 0, 1),
  rowsOver(2, 0, 1, 1, 1, 0, 1, 1, 1, 0),
  rowsOver(2, -1, 1, 1, 1, -1, 1, 1, 1, -1),
  rowsOver(2, 1, -1, 0, 1, 1, 0, 0, 0, 2),
  rowsOver(2, 2, 0, 0, 0, 1, -1, 0, 1, 1),
  rowsOver(2, 1, 0, -1, 0, 2, 0, 1, 0, 1),
  rowsOver(3, 2, 1, 1, -1, 1, 1, -1, -2, 1),
];

/** A triangular, right-handed basis of the lattice that integer vectors generate, by Euclid's algorithm. */
function basisOf(generators: readonly Vec3[]): Mat3 {
  const rest = [...generators];
  const [first, second, third] = [0, 1, 2].map((axis) => {
    let pivot: Vec3 = [0, 0, 0];
    for (const at of rest.keys()) {
      while (rest[at][axis] !== 0) {
        const remainder = minus(pivot, scaled(rest[at], Math.trunc(pivot[axis] / rest[at][axis])));
        [pivot, rest[at]] = [rest[at], remainder];
      }
    }
    return scaled(pivot, Math.sign(pivot[axis]));
  });
  return [first, second, third];
}

/**
 * The supercell as integer rows in the primitive basis, given all its translations in its own reduced
 * coordinates. Undefined if they form no group.
 */
export function supercellMatrix(lattice: Mat3, translations: readonly Vec3[]): Mat3 | undefined {
  const count = translations.length;
  const periods = mat3((i, j) => (i === j ? count : 0));
  const basis = basisOf([...periods, ...translations.map((shift) => rounded(scaled(shift, count)))]);
  const primitive = mat3((i, j) => basis[i][j] / count);
  const whole = (matrix: Mat3) => mat3((i, j) => Math.round(matrix[i][j]) + 0);
  const anyChoice = whole(inverse(primitive));
  if (determinant(anyChoice) !== count) return undefined;

  // The conventional cell has the shortest lattice vectors along the edges of the supercell.
  const repeats = vec3((axis) => anyChoice[axis].reduce(gcd));
  for (const centring of CENTRINGS) {
    const candidate = mat3((i, j) => centring[i][j] / repeats[j]);
    const fits = candidate.every((row) => isWhole(toCartesian(row, anyChoice)));
    if (fits && Math.round(1 / determinant(candidate)) === count) return whole(inverse(candidate));
  }
  const reduction = shortestBasis(matrixProduct(primitive, lattice));
  const matrix = whole(inverse(matrixProduct(reduction, primitive)));
  return mat3((i, j) => Math.sign(determinant(matrix)) * matrix[i][j] + 0);
}
