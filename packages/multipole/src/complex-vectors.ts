import { addScaled, type ComplexPair, type ComplexVector, inner, product } from '@hall/linalg';

export const squaredLength = (vector: ComplexVector): number => inner(vector, vector)[0];

export const multiple = (vector: ComplexVector, factor: ComplexPair): ComplexVector =>
  addScaled(new Float64Array(vector.length), factor, vector);

export const normalised = (vector: ComplexVector): ComplexVector =>
  multiple(vector, [1 / Math.sqrt(squaredLength(vector)), 0]);

/** Adds factor × matrix × (triple `from` of `vector`) to triple `to` of `sum`. */
export function addTurned(
  sum: ComplexVector,
  to: number,
  factor: ComplexPair,
  matrix: readonly (readonly number[])[],
  vector: ComplexVector,
  from: number,
): void {
  const at = 6 * from;
  for (let i = 0; i < 3; i++) {
    const row = matrix[i];
    const re = row[0] * vector[at] + row[1] * vector[at + 2] + row[2] * vector[at + 4];
    const im = row[0] * vector[at + 1] + row[1] * vector[at + 3] + row[2] * vector[at + 5];
    sum[6 * to + 2 * i] += factor[0] * re - factor[1] * im;
    sum[6 * to + 2 * i + 1] += factor[0] * im + factor[1] * re;
  }
}

/** What an orthonormal set leaves of a vector. A second pass removes the rounding of the first. */
export function residual(vector: ComplexVector, spanned: readonly ComplexVector[]): ComplexVector {
  const rest = vector.slice();
  for (let pass = 0; pass < 2; pass++)
    for (const unit of spanned) addScaled(rest, product([-1, 0], inner(unit, rest)), unit);
  return rest;
}

/** Gram-Schmidt. Appends to `spanned`, and returns, the unit residuals of the vectors that keep more than `least`. */
export function extend(
  spanned: ComplexVector[],
  vectors: readonly ComplexVector[],
  least: number,
): ComplexVector[] {
  const first = spanned.length;
  for (const vector of vectors) {
    const rest = residual(vector, spanned);
    if (squaredLength(rest) > least ** 2) spanned.push(normalised(rest));
  }
  return spanned.slice(first);
}

/** The squared length of a vector's projection on an orthonormal set. */
export const weightIn = (units: readonly ComplexVector[], vector: ComplexVector): number =>
  units.reduce((sum, unit) => sum + Math.hypot(...inner(unit, vector)) ** 2, 0);
