// What kind of rotation or rotoinversion a Cartesian matrix is.
import { determinant, mat3, type Mat3, norm, type Vec3 } from '@hall/core';
import { unit } from '@hall/core/math';

export interface Element {
  /** The matrix times its determinant, which is how it acts on a moment. */
  readonly axial: Mat3;
  readonly isProper: boolean;
  /** Of that rotation: 2 for a mirror, and 1 for inversion. */
  readonly fold: number;
  /** A unit vector of either sign. */
  readonly axis: Vec3;
}

/** By the trace 1 + 2 cos(2π/n), from −1 to 3. */
const FOLDS = [2, 3, 4, 6, 1];

export const traceOf = (matrix: readonly (readonly number[])[]): number =>
  matrix.reduce((sum, row, i) => sum + row[i], 0);

const longest = (vectors: readonly Vec3[]): Vec3 =>
  vectors.reduce((most, vector) => (norm(vector) > norm(most) ? vector : most));

export function elementOf(rotation: Mat3): Element {
  const sign = Math.sign(determinant(rotation));
  const axial = mat3((i, j) => sign * rotation[i][j]);
  const trace = Math.round(traceOf(axial));
  // R + Rᵀ − 2 cos φ is 2 (1 − cos φ) n nᵀ.
  const outer = mat3((i, j) => axial[i][j] + axial[j][i] - (trace - 1) * +(i === j));
  return {
    axial,
    isProper: sign > 0,
    fold: FOLDS[trace + 1],
    axis: trace === 3 ? [0, 0, 1] : unit(longest(outer)),
  };
}

export const isCubic = (elements: readonly Element[]): boolean =>
  elements.filter(({ fold, isProper }) => fold === 3 && isProper).length === 8;
