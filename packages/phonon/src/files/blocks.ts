// Arithmetic on Cartesian 3×3 tensors.
import { dot, mat3, type Mat3, toCartesian } from '@hall/core';

export const ZERO = mat3(() => 0);
export const diagonal = (value: number): Mat3 => mat3((i, j) => (i === j ? value : 0));
export const times = (a: Mat3, factor: number): Mat3 => mat3((i, j) => a[i][j] * factor);
export const added = (a: Mat3, b: Mat3): Mat3 => mat3((i, j) => a[i][j] + b[i][j]);
export const subtracted = (a: Mat3, b: Mat3): Mat3 => mat3((i, j) => a[i][j] - b[i][j]);
export const summed = (blocks: readonly Mat3[]): Mat3 => blocks.reduce(added, ZERO);
export const averaged = (blocks: readonly Mat3[]): Mat3 => times(summed(blocks), 1 / blocks.length);
export const symmetricPart = (a: Mat3): Mat3 => mat3((i, j) => (a[i][j] + a[j][i]) / 2);
export const product = (a: Mat3, b: Mat3): Mat3 => [
  toCartesian(a[0], b),
  toCartesian(a[1], b),
  toCartesian(a[2], b),
];

/** R T Rᵀ. */
export function rotated(tensor: Mat3, rotation: Mat3): Mat3 {
  const half = product(rotation, tensor);
  return mat3((i, j) => dot(half[i], rotation[j]));
}

/** The size of the largest element. */
export const largest = (blocks: readonly Mat3[]): number =>
  blocks.reduce((most, [x, y, z]) => Math.max(most, ...x, ...y, ...z, -Math.min(...x, ...y, ...z)), 0);

/** A size for a message. */
export const shown = (value: number): number => Number(value.toPrecision(2));
