// Complex scalars and vectors outside the kernels.

/** A real number, or anything with the two parts, such as a complex.js value. */
export type ComplexLike = number | { readonly re: number; readonly im: number };

/** Each real part is followed by its imaginary part. */
export type ComplexVector = Float64Array;

export type ComplexPair = readonly [re: number, im: number];

/** exp(2πi turns) */
export const phaseOf = (turns: number): ComplexPair => [
  Math.cos(2 * Math.PI * turns),
  Math.sin(2 * Math.PI * turns),
];

export const product = ([a, b]: ComplexPair, [c, d]: ComplexPair): ComplexPair => [
  a * c - b * d,
  a * d + b * c,
];

export const conjugate = ([re, im]: ComplexPair): ComplexPair => [re, -im];

/** a† b */
export function inner(a: ComplexVector, b: ComplexVector): ComplexPair {
  let [re, im] = [0, 0];
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return [re, im];
}

/** sum += factor × term */
export function addScaled(sum: ComplexVector, [re, im]: ComplexPair, term: ComplexVector): ComplexVector {
  for (let at = 0; at < term.length; at += 2) {
    sum[at] += re * term[at] - im * term[at + 1];
    sum[at + 1] += re * term[at + 1] + im * term[at];
  }
  return sum;
}
