// Matrices between the bands of a k-point, from those at the point whose images the bands are.
import { determinant, type StateOrigin } from '@hall/core';
import { addScaled, ComplexMatrix } from '@hall/linalg';

/** Σ factor × matrix, for real or complex factors. */
export function combined(...terms: (readonly [ComplexMatrix, re: number, im?: number])[]): ComplexMatrix {
  const sum = new ComplexMatrix(terms[0][0].rows, terms[0][0].columns);
  for (const [{ data }, re, im = 0] of terms) addScaled(sum.data, [re, im], data);
  return sum;
}

/** Time reversal takes the complex conjugate. */
export const imageOf = (
  { rows, columns, data }: ComplexMatrix,
  { timeReversal }: StateOrigin,
): ComplexMatrix =>
  new ComplexMatrix(rows, columns, timeReversal ? data.map((x, at) => (at % 2 ? -x : x)) : data);

/** The 3ⁿ components of a tensor with one axial index, the last index running fastest, and this parity in time. */
export function tensorImage(
  tensor: readonly ComplexMatrix[],
  origin: StateOrigin,
  parity: 1 | -1,
): ComplexMatrix[] {
  const { rotation, timeReversal } = origin;
  const sign = Math.sign(determinant(rotation)) * (timeReversal ? parity : 1);
  let turned = tensor.map((one) => combined([imageOf(one, origin), sign]));
  for (let stride = 1; stride < tensor.length; stride *= 3)
    turned = turned.map((_, at, all) => {
      const i = Math.floor(at / stride) % 3;
      return combined(...rotation[i].map((factor, j) => [all[at + (j - i) * stride], factor] as const));
    });
  return turned;
}
