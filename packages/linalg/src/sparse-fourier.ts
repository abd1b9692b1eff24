// Fourier sums term by term, for large cells. Their operators have few terms for each element, and a dense table
// with its partial sums would take many times the memory of the matrices themselves.
import { type BlochModel, type RealSpaceOperator, toCartesian, type Vec3 } from '@hall/core';
import { vectorAt } from '@hall/core/math';
import type { Batch } from './batch.js';
import { type Channel, sharedArray } from './fourier-table.js';
import type { Block } from './workspace.js';

const TERM_BYTES = 20;

/** The side of the squares in which a triangle is mirrored, which stay in the cache. */
const TILE = 32;

/** The terms O_ij(R) with i ≤ j of one Hermitian operator, and the channels that it adds to. */
interface Triangle {
  /** Runs of terms. A cell may have two. */
  readonly runs: readonly { readonly cell: Vec3; readonly shift: Vec3; readonly end: number }[];
  /** i and j of each term. */
  readonly indices: Uint16Array;
  readonly values: Float64Array;
  readonly uses: readonly {
    readonly channel: number;
    readonly derivative?: number;
    readonly factor: number;
  }[];
}

/** Plain data, which threads share. */
export interface SparseTable {
  readonly order: number;
  readonly channels: number;
  /** [axis][orbital] */
  readonly centres: readonly Float64Array[];
  readonly triangles: readonly Triangle[];
}

type Source = Pick<Channel[number], 'operator' | 'part'>;

function distinctSources(channels: readonly Channel[]): Source[] {
  const all = channels.flat();
  return all.filter((one, index) => all.findIndex((other) => isSame(one, other)) === index);
}

const isSame = (a: Source, b: Source) => a.operator === b.operator && a.part === b.part;

export const sparseBytes = (channels: readonly Channel[]): number =>
  distinctSources(channels).reduce(
    (bytes, { operator, part }) => bytes + TERM_BYTES * operator.elements.length * (part ? 1 : 0.5),
    0,
  );

/** O₁ and O₂ also take the terms below the diagonal, as their adjoints at −R. */
function triangleOf(operator: RealSpaceOperator, part: Source['part'], lattice: BlochModel['lattice']) {
  const { size, starts, elements } = operator;
  let room = 0;
  for (const element of elements) {
    const side = (element % size) - Math.floor(element / size);
    room += +(side >= 0) + (part ? +(side <= 0) : 0);
  }
  const [indices, values] = [
    new Uint16Array(sharedArray(4 * room)),
    new Float64Array(sharedArray(16 * room)),
  ];
  const runs = [];
  let end = 0;
  for (const sign of part ? [1, -1] : [1]) {
    for (let c = 0; c + 1 < starts.length; c++) {
      for (let term = starts[c]; term < starts[c + 1]; term++) {
        const row = (elements[term] / size) | 0;
        const column = elements[term] - row * size;
        if (sign * (column - row) < 0) continue;
        const re = operator.values[2 * term];
        const im = operator.values[2 * term + 1];
        indices[2 * end] = Math.min(row, column);
        indices[2 * end + 1] = Math.max(row, column);
        values[2 * end] = !part ? re : (part === 'real' ? re : im) / 2;
        values[2 * end++ + 1] = !part ? im : (sign * (part === 'real' ? im : -re)) / 2;
      }
      const [r1, r2, r3] = vectorAt(operator.cells, c);
      const cell: Vec3 = [sign * r1, sign * r2, sign * r3];
      runs.push({ cell, shift: toCartesian(cell, lattice), end });
    }
  }
  return { runs, indices, values };
}

export function sparseTable(
  { lattice, centres }: Pick<BlochModel, 'lattice' | 'centres'>,
  channels: readonly Channel[],
): SparseTable {
  return {
    order: centres.length,
    channels: channels.length,
    centres: [0, 1, 2].map((axis) => Float64Array.from(centres, (centre) => centre[axis])),
    triangles: distinctSources(channels).map((source) => ({
      ...triangleOf(source.operator, source.part, lattice),
      uses: channels.flatMap((parts, channel) =>
        parts
          .filter((one) => isSame(one, source))
          .map(({ derivative, factor = 1 }) => ({ channel, derivative, factor })),
      ),
    })),
  };
}

function mirror(matrix: Float64Array, order: number): void {
  for (let left = 0; left < order; left += TILE) {
    for (let top = left; top < order; top += TILE) {
      const bottom = Math.min(top + TILE, order);
      for (let column = left; column < Math.min(left + TILE, order); column++) {
        for (let row = Math.max(top, column + 1); row < bottom; row++) {
          matrix[2 * (row * order + column)] = matrix[2 * (column * order + row)];
          matrix[2 * (row * order + column) + 1] = -matrix[2 * (column * order + row) + 1];
        }
      }
    }
  }
  for (let i = 0; i < order; i++) matrix[2 * i * (order + 1) + 1] = 0;
}

/** For a batch of one lane. */
export class SparseFourierSum {
  readonly matrices: Block;

  constructor(
    batch: Batch,
    private readonly table: SparseTable,
  ) {
    this.matrices = batch.allocate(table.channels);
  }

  evaluate(points: Float64Array, first: number): void {
    const { order, channels, triangles } = this.table;
    const all = this.matrices.reals.fill(0);
    const length = 2 * order * order;
    const matrices = Array.from({ length: channels }, (_, c) => all.subarray(c * length, (c + 1) * length));
    const k = points.subarray(3 * first, 3 * first + 3);
    for (const triangle of triangles) {
      for (const use of triangle.uses) this.add(matrices[use.channel], triangle, use, k);
    }
    for (const matrix of matrices) mirror(matrix, order);
  }

  /** The conjugate of O_ij goes to row j of column i, so terms in order walk down the columns. */
  private add(
    matrix: Float64Array,
    { runs, indices, values }: Triangle,
    use: Triangle['uses'][number],
    k: Float64Array,
  ): void {
    const { order } = this.table;
    const { derivative, factor } = use;
    const centres = this.table.centres[derivative ?? 0];
    const isPlain = derivative === undefined;
    let term = 0;
    for (const { cell, shift, end } of runs) {
      const angle = 2 * Math.PI * (k[0] * cell[0] + k[1] * cell[1] + k[2] * cell[2]);
      // A derivative brings a factor i.
      const cos = factor * (isPlain ? Math.cos(angle) : -Math.sin(angle));
      const sin = factor * (isPlain ? Math.sin(angle) : Math.cos(angle));
      const distance = shift[derivative ?? 0];
      for (; term < 2 * end; term += 2) {
        const i = indices[term];
        const j = indices[term + 1];
        const size = isPlain ? 1 : distance + centres[j] - centres[i];
        const at = 2 * (i * order + j);
        matrix[at] += size * (cos * values[term] - sin * values[term + 1]);
        matrix[at + 1] -= size * (cos * values[term + 1] + sin * values[term]);
      }
    }
  }
}
