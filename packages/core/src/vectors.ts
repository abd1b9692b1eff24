import { InputError, type Place } from './errors.js';
import { determinant, type Mat3, mat3, norm, type Vec3, vec3 } from './geometry.js';

export const plus = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const unit = (a: Vec3): Vec3 => scaled(a, 1 / norm(a));
export const rounded = (a: Vec3): Vec3 => vec3((axis) => Math.round(a[axis]) + 0);

export const total = (vectors: readonly Vec3[]): Vec3 => vectors.reduce(plus, [0, 0, 0]);
export const mean = (vectors: readonly Vec3[]): Vec3 => scaled(total(vectors), 1 / vectors.length);

const diagonalMatrix = (diagonal: Vec3): Mat3 => mat3((i, j) => (i === j ? diagonal[i] : 0));

export const unitMatrix = (): Mat3 => diagonalMatrix([1, 1, 1]);

export const isUnitMatrix = (matrix: Mat3): boolean =>
  matrix.every((row, i) => row.every((x, j) => x === +(i === j)));

/** The number of points of a mesh or grid, or of cells in a diagonal supercell. */
export const meshSize = (counts: Vec3): number => counts[0] * counts[1] * counts[2];

/** One vector of a flat list that holds x, y and z of each in turn. */
export const vectorAt = (values: ArrayLike<number>, index: number): Vec3 => [
  values[3 * index],
  values[3 * index + 1],
  values[3 * index + 2],
];

/** Whether every component is within `tolerance` of a whole number. */
export const isWhole = (a: Vec3, tolerance = 1e-6): boolean =>
  a.every((x) => Math.abs(x - Math.round(x)) < tolerance);

export const isVec3 = (value: unknown): value is Vec3 =>
  Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

export const isMat3 = (value: unknown): value is Mat3 =>
  Array.isArray(value) && value.length === 3 && value.every(isVec3);

/** Every cell whose indices are at most `reach` in size. */
export function cellsWithin(reach: number): Vec3[] {
  const indices = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  return indices.flatMap((a) => indices.flatMap((b) => indices.map((c): Vec3 => [a, b, c])));
}

/** Refuses anything but three finite vectors that span a volume. */
export function checkLattice(lattice: Mat3, place?: Place): Mat3 {
  if (!isMat3(lattice)) {
    throw new InputError('the lattice is not three vectors of three numbers', 'Give its rows in Å.', place);
  }
  const box = norm(lattice[0]) * norm(lattice[1]) * norm(lattice[2]);
  if (!(box > 0 && Math.abs(determinant(lattice)) > 1e-8 * box)) {
    throw new InputError('the lattice vectors span no volume', 'Give independent vectors.', place);
  }
  return lattice;
}

/** Reduced coordinates brought into [0, 1). Rounding noise about a whole number becomes 0. */
export function wrapped(position: Vec3): Vec3 {
  return vec3((axis) => {
    const x = position[axis];
    return Math.abs(x - Math.round(x)) < 1e-12 ? 0 : x - Math.floor(x);
  });
}
