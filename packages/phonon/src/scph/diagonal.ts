// The diagonal approximation: the modes keep their harmonic polarisations, and only their frequencies change.
import { largestSize } from '@hall/core/math';
import { type ComplexMatrix, type Eigensystem, type KernelOptions, multiply } from '@hall/linalg';

/** As a share of the largest ω²: closer modes are degenerate. */
const DEGENERATE = 1e-7;

/**
 * The part of a matrix that joins no two harmonic modes of different frequency. Keeping whole the block of a
 * degenerate group makes this independent of the basis there.
 */
export function diagonalPart(
  matrix: ComplexMatrix,
  { values, vectors }: Eigensystem,
  options: KernelOptions,
): ComplexMatrix {
  const adjoint = vectors.adjoint();
  const inModes = multiply(adjoint, multiply(matrix, vectors, options), options);
  const gap = DEGENERATE * largestSize(values);
  for (let j = 0, at = 0; j < values.length; j++) {
    for (let i = 0; i < values.length; i++, at += 2)
      if (Math.abs(values[i] - values[j]) > gap) inModes.data[at] = inModes.data[at + 1] = 0;
  }
  return multiply(vectors, multiply(inModes, adjoint, options), options);
}
