// From a file's table to an operator: O_ij(R + T) gets O_ij(R) / (weight of R × number of images T),
// and then the Hermitian part [O_ij(R) + O_ji(−R)*] / 2 is taken.
import { InputError, type RealSpaceOperator, type Vec3 } from '@hall/core';
import { cellKey, HOME, minus, showCell } from '../cells.js';
import type { Images } from '../files/images.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { cellIndices, type MatrixTable, showElement } from '../files/matrix-table.js';

/** What the Hamiltonian lays down for every operator. */
export interface Layout {
  readonly hamiltonian: HamiltonianTable;
  readonly images?: Images;
}

type Blocks = Map<number, { readonly cell: Vec3; readonly values: Float64Array }>;

function spread(table: MatrixTable, component: number, { hamiltonian, images }: Layout): Blocks {
  const area = table.size ** 2;
  const blocks: Blocks = new Map();
  const blockAt = (cell: Vec3): Float64Array => {
    if (!blocks.has(cellKey(cell))) {
      for (const side of [cell, minus(HOME, cell)]) {
        blocks.set(cellKey(side), { cell: side, values: new Float64Array(2 * area) });
      }
    }
    return blocks.get(cellKey(cell))!.values;
  };
  const targets = images?.cells.map(blockAt) ?? [];
  const indices = cellIndices(hamiltonian.cells);
  table.cells.forEach((cell, own) => {
    const index = indices.get(cellKey(cell))!;
    const weight = hamiltonian.weights[index];
    const matrix = table.components[component][own];
    if (!images) return blockAt(cell).set(matrix.map((value) => value / weight));
    for (let element = 0; element < area; element++) {
      const start = images.starts[index * area + element];
      const count = images.counts[index * area + element];
      for (let image = start; image < start + count; image++) {
        const target = targets[images.targets[image]];
        target[2 * element] += matrix[2 * element] / (weight * count);
        target[2 * element + 1] += matrix[2 * element + 1] / (weight * count);
      }
    }
  });
  return blocks;
}

/** The Hermitian operator of one component, and the largest change to an element in making it so. */
export function toOperator(
  table: MatrixTable,
  component: number,
  layout: Layout,
): { operator: RealSpaceOperator; change: number } {
  const { size } = table;
  const blocks = spread(table, component, layout);
  const elements = new Uint32Array(blocks.size * size ** 2);
  const values = new Float64Array(2 * elements.length);
  const cells: number[] = [];
  const starts = [0];
  let count = 0;
  let squaredChange = 0;
  for (const [key, { cell, values: own }] of [...blocks].sort(([a], [b]) => a - b)) {
    const partner = blocks.get(-key)!.values;
    for (let row = 0, element = 0; row < size; row++) {
      for (let column = 0; column < size; column++, element++) {
        const mirrored = column * size + row;
        const re = (own[2 * element] + partner[2 * mirrored]) / 2;
        const im = (own[2 * element + 1] - partner[2 * mirrored + 1]) / 2;
        squaredChange = Math.max(
          squaredChange,
          (re - own[2 * element]) ** 2 + (im - own[2 * element + 1]) ** 2,
        );
        if (re === 0 && im === 0) continue;
        elements[count] = element;
        values[2 * count] = re;
        values[2 * count++ + 1] = im;
      }
    }
    if (count === starts.at(-1)) continue;
    cells.push(...cell);
    starts.push(count);
  }
  const operator = {
    size,
    cells: Int32Array.from(cells),
    starts: Uint32Array.from(starts),
    elements: elements.slice(0, count),
    values: values.slice(0, 2 * count),
  };
  return { operator, change: Math.sqrt(squaredChange) };
}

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
