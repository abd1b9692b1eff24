import type { RealSpaceOperator, Vec3 } from '@hall/core';
import { ComplexMatrix } from './complex-matrix.js';

/** O(k) = Σ_R exp(2πi k·R) O(R) at one k-point in reduced coordinates, term by term. */
export function blochMatrix(operator: RealSpaceOperator, k: Vec3): ComplexMatrix {
  const { size, cells, starts, elements, values } = operator;
  const matrix = new ComplexMatrix(size);
  const { data } = matrix;
  for (let c = 0; c + 1 < starts.length; c++) {
    const angle = 2 * Math.PI * (k[0] * cells[3 * c] + k[1] * cells[3 * c + 1] + k[2] * cells[3 * c + 2]);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let term = starts[c]; term < starts[c + 1]; term++) {
      const row = (elements[term] / size) | 0;
      const at = 2 * ((elements[term] - row * size) * size + row);
      data[at] += cos * values[2 * term] - sin * values[2 * term + 1];
      data[at + 1] += cos * values[2 * term + 1] + sin * values[2 * term];
    }
  }
  return matrix;
}
