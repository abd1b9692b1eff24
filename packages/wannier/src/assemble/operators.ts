// From a file's table to an operator: O_ij(R + T) gets its share of O_ij(R) / (weight of R),
// and then the Hermitian part [O_ij(R) + O_ji(−R)*] / 2 is taken.
import { dot, type RealSpaceOperator, type Vec3 } from '@hall/core';
import { cellKey, HOME, minus } from '@hall/core/math';
import type { Images } from '../files/images.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { cellIndices, type MatrixTable } from '../files/matrix-table.js';

/** What the Hamiltonian lays down for every operator. */
export interface Layout {
  readonly hamiltonian: HamiltonianTable;
  readonly images?: Images;
  /** A point k of a mesh that leaves out Γ, on which the image R + T has the phase exp(−2πi k·T). */
  readonly shift?: Vec3;
}

type Blocks = Map<number, { readonly cell: Vec3; readonly values: Float64Array }>;

function spread(table: MatrixTable, component: number, { hamiltonian, images, shift }: Layout): Blocks {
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
  const imageBlocks = images?.cells.map(blockAt) ?? [];
  const indices = cellIndices(hamiltonian.cells);
  table.cells.forEach((cell, own) => {
    const index = indices.get(cellKey(cell))!;
    const weight = hamiltonian.weights[index];
    const matrix = table.components[component][own];
    if (!images) return blockAt(cell).set(matrix.map((value) => value / weight));
    const { starts, counts, targets, weights } = images;
    const angles = shift && images.cells.map((image) => -2 * Math.PI * dot(shift, minus(image, cell)));
    for (let element = 0, entry = index * area; element < area; element++, entry++) {
      const divisor = weight * images.totalWeight(entry);
      const re = matrix[2 * element] / divisor;
      const im = matrix[2 * element + 1] / divisor;
      for (let image = starts[entry]; image < starts[entry] + counts[entry]; image++) {
        const target = imageBlocks[targets[image]];
        const cosine = angles ? Math.cos(angles[targets[image]]) : 1;
        const sine = angles ? Math.sin(angles[targets[image]]) : 0;
        target[2 * element] += weights[image] * (cosine * re - sine * im);
        target[2 * element + 1] += weights[image] * (cosine * im + sine * re);
      }
    }
  });
  return blocks;
}

/** Makes the matrices at R and −R each other's adjoint, and gives the square of the largest change. */
function hermitise(own: Float64Array, partner: Float64Array, size: number): number {
  let largest = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const at = 2 * (row * size + column);
      const mirrored = 2 * (column * size + row);
      const re = (own[at] + partner[mirrored]) / 2;
      const im = (own[at + 1] - partner[mirrored + 1]) / 2;
      const reChange = re - own[at];
      const imChange = im - own[at + 1];
      largest = Math.max(largest, reChange * reChange + imChange * imChange);
      own[at] = partner[mirrored] = re;
      partner[mirrored + 1] = 0 - im;
      own[at + 1] = im;
    }
  }
  return largest;
}

/** Appends a matrix's nonzero elements after the first `count` terms, and gives the new count. */
function appendNonzero(
  matrix: Float64Array,
  elements: Uint32Array,
  values: Float64Array,
  count: number,
): number {
  for (let at = 0; at < matrix.length; at += 2) {
    if (matrix[at] === 0 && matrix[at + 1] === 0) continue;
    elements[count] = at >> 1;
    values[2 * count] = matrix[at];
    values[2 * count++ + 1] = matrix[at + 1];
  }
  return count;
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
  for (const [key, { cell, values: matrix }] of [...blocks].sort(([a], [b]) => a - b)) {
    if (key <= 0) squaredChange = Math.max(squaredChange, hermitise(matrix, blocks.get(-key)!.values, size));
    count = appendNonzero(matrix, elements, values, count);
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
