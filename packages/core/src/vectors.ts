import { InputError, type Place } from './errors.js';
import { determinant, type Mat3, norm, type Vec3, vec3 } from './geometry.js';

export const plus = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const rounded = (a: Vec3): Vec3 => vec3((axis) => Math.round(a[axis]) + 0);

export const total = (vectors: readonly Vec3[]): Vec3 => vectors.reduce(plus, [0, 0, 0]);
export const mean = (vectors: readonly Vec3[]): Vec3 => scaled(total(vectors), 1 / vectors.length);

/** Whether every component is within `tolerance` of a whole number. */
export const isWhole = (a: Vec3, tolerance = 1e-6): boolean =>
  a.every((x) => Math.abs(x - Math.round(x)) < tolerance);

export const isVec3 = (value: unknown): value is Vec3 =>
  Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

/** Every cell whose indices are at most `reach` in size. */
export function cellsWithin(reach: number): Vec3[] {
  const indices = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  return indices.flatMap((a) => indices.flatMap((b) => indices.map((c): Vec3 => [a, b, c])));
}

/** Refuses anything but three finite vectors that span a volume. */
export function checkLattice(lattice: Mat3, place?: Place): Mat3 {
  if (!Array.isArray(lattice) || lattice.length !== 3 || !lattice.every(isVec3)) {
    throw new InputError('the lattice is not three vectors of three numbers', 'Give its rows in Å.', place);
  }
  if (!(Math.abs(determinant(lattice)) > 1e-8 * norm(lattice[0]) * norm(lattice[1]) * norm(lattice[2]))) {
    throw new InputError('the lattice vectors span no volume', 'Give independent vectors.', place);
  }
  return lattice;
}
