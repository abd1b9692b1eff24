import { inverse, type Mat3, mat3, matrixProduct, transpose } from '@hall/core';
import { unitMatrix } from '@hall/core/math';
import type { PointOperation } from './operation.js';

/**
 * The lattice strained, and not turned, until the operations are exact rotations of it. Its metric is the
 * average of Wᵀ G W. A lattice typed to a few digits needs this.
 */
export function symmetricLattice(lattice: Mat3, operations: readonly PointOperation[]): Mat3 {
  const metrics = operations.map(({ rotation }) => {
    const image = matrixProduct(transpose(rotation), lattice);
    return matrixProduct(image, transpose(image));
  });
  const metric = mat3((i, j) => metrics.reduce((sum, one) => sum + one[i][j], 0) / metrics.length);
  const inverted = inverse(lattice);
  const square = matrixProduct(inverted, matrixProduct(metric, transpose(inverted)));
  if (square.every((row, i) => row.every((value, j) => Math.abs(value - +(i === j)) < 1e-14))) return lattice;
  // Newton's iteration for the square root, which is close to 1.
  let strain = unitMatrix();
  for (let step = 0; step < 6; step++) {
    const quotient = matrixProduct(square, inverse(strain));
    strain = mat3((i, j) => (strain[i][j] + quotient[i][j]) / 2);
  }
  return matrixProduct(lattice, strain);
}
