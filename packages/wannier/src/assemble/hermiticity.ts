import { InputError } from '@hall/core';
import { cellKey } from '@hall/core/math';
import { showCell } from '../cells.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { cellIndices, type MatrixTable, showElement } from '../files/matrix-table.js';

/** Eight significant digits, as in `_tb.dat`. */
const RELATIVE_ROUNDING = 2e-7;

/** Refuses a table in which O_ij(R) and O_ji(−R)* differ, after the weights, by more than `tolerance`. */
export function checkHermitian(
  table: MatrixTable,
  hamiltonian: HamiltonianTable,
  what: string,
  tolerance: number,
): void {
  const { size, cells, lines, file } = table;
  const own = cellIndices(cells);
  const indices = cellIndices(hamiltonian.cells);
  const weightOf = (key: number): number => hamiltonian.weights[indices.get(key) ?? -1] ?? 1;
  const absent = new Float64Array(2 * size ** 2);
  cells.forEach((cell, index) => {
    const key = cellKey(cell);
    const opposite = own.get(-key);
    const ratio = weightOf(key) / weightOf(-key);
    for (const matrices of table.components) {
      const matrix = matrices[index];
      const partner = opposite === undefined ? absent : matrices[opposite];
      for (let element = 0; element < size * size; element++) {
        const mirrored = (element % size) * size + Math.floor(element / size);
        const re = matrix[2 * element];
        const im = matrix[2 * element + 1];
        const gap = Math.max(
          Math.abs(re - ratio * partner[2 * mirrored]),
          Math.abs(im + ratio * partner[2 * mirrored + 1]),
        );
        if (gap <= tolerance + RELATIVE_ROUNDING * (Math.abs(re) + Math.abs(im))) continue;
        const fault =
          opposite === undefined
            ? 'has no partner at −R'
            : ratio !== 1
              ? `has the degeneracy weight ${weightOf(key)}, and its partner at −R has ${weightOf(-key)}`
              : `differs by ${gap.toPrecision(2)} from the conjugate of line ${lines[opposite][mirrored]}`;
        throw new InputError(
          `${what} is not Hermitian: element ${showElement(element, size)} of R = ${showCell(cell)} ${fault}`,
          'Write the file again, or if you edited it, change each element together with its partner.',
          { file, line: lines[index][element] },
        );
      }
    }
  });
}
