// Arithmetic on plain numbers and lists of them.

/** Whether a value is a whole number from 1. */
export const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;

export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** From 0 up to the period, for negative values too. */
export const modulo = (value: number, period: number): number => ((value % period) + period) % period;

/** Adds from the first to the last, so that the rounding is always the same. */
export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export const meanOf = (values: ArrayLike<number>): number => sumOf(values) / values.length;

/** max |x|: 0 for an empty list, and NaN if it holds one. */
export function largestSize(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** y += factor · x. */
export function addTo(y: Float64Array, x: ArrayLike<number>, factor = 1): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

/** Exact zeros in place of rounding, as in the cosine of 90°. */
export const tidy = (value: number): number => (Math.abs(value) < 1e-14 ? 0 : value);
