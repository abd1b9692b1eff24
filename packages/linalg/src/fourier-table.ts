// Hermitian operators in the form that the Fourier kernels read. Each real or imaginary part x of a lower
// triangle is a real function of k, x(k) = Re Σ_R c(R) exp(2πi k·R), which needs only half of the cells.
import { type BlochModel, type RealSpaceOperator, toCartesian, type Vec3 } from '@hall/core';
import { vectorAt } from '@hall/core/math';
import { CHUNK } from './kernels/fourier.js';

/**
 * One Hermitian matrix function of k, as a sum of operators. A `derivative` along a Cartesian axis is the
 * covariant one, ∂O − i [τ, O] for the centres τ, which multiplies O_ij(R) by i (R + τ_j − τ_i).
 */
export type Channel = readonly {
  readonly operator: RealSpaceOperator;
  readonly derivative?: number;
  readonly factor?: number;
  /** For an operator O that is not Hermitian: takes O₁ or O₂ of O = O₁ + i O₂, and no derivative. */
  readonly part?: 'real' | 'imaginary';
}[];

/** Plain data, which threads share. */
export interface DenseTable {
  readonly order: number;
  readonly channels: number;
  readonly chunks: number;
  /** Half of the cells, in ascending order of R_1, then R_2, then R_3. */
  readonly cells: readonly Vec3[];
  /** [chunk][cell][re, im][CHUNK] */
  readonly values: Float64Array;
}

export const sharedArray = (bytes: number): ArrayBufferLike =>
  typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

const compareCells = (a: Vec3, b: Vec3) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

/** R or −R, whichever is kept, with the sign that was used. */
function keptHalf(cell: Vec3): { sign: number; kept: Vec3 } {
  const sign = compareCells(cell, [0, 0, 0]) < 0 ? -1 : 1;
  return { sign, kept: [sign * cell[0] + 0, sign * cell[1] + 0, sign * cell[2] + 0] };
}

function tableShape(order: number, channels: readonly Channel[]): Pick<DenseTable, 'cells' | 'chunks'> {
  const cells = new Map<string, Vec3>([['0,0,0', [0, 0, 0]]]);
  for (const operator of new Set(channels.flat().map((part) => part.operator))) {
    for (let c = 0; 3 * c < operator.cells.length; c++) {
      const { kept } = keptHalf(vectorAt(operator.cells, c));
      cells.set(kept.join(), kept);
    }
  }
  const chunks = Math.ceil((channels.length * order * (order + 1)) / CHUNK);
  return { cells: [...cells.values()].sort(compareCells), chunks };
}

export function denseBytes(
  order: number,
  channels: readonly Channel[],
  lanes: number,
): { shared: number; perThread: number } {
  const { cells, chunks } = tableShape(order, channels);
  const distinct = (axes: number) => new Set(cells.map((cell) => cell.slice(0, axes).join())).size;
  const termBytes = 16 * CHUNK * chunks;
  return { shared: termBytes * cells.length, perThread: termBytes * (distinct(2) + lanes * distinct(1) + 1) };
}

export function denseTable(
  geometry: Pick<BlochModel, 'lattice' | 'centres'>,
  channels: readonly Channel[],
): DenseTable {
  const order = geometry.centres.length;
  const { cells, chunks } = tableShape(order, channels);
  const indexOf = new Map(cells.map((cell, index) => [cell.join(), index]));
  const chunkLength = 2 * CHUNK * cells.length;
  const table = new Float64Array(sharedArray(8 * chunks * chunkLength));

  /** The real part has c = O(R) and the imaginary part c = −i O(R); at −R, c is conjugated. */
  function put(
    firstPart: number,
    cellStart: number,
    sign: number,
    i: number,
    j: number,
    re: number,
    im: number,
  ): void {
    const part = firstPart + i * (i + 1) + 2 * j;
    const chunk = Math.floor(part / CHUNK);
    const at = chunk * chunkLength + cellStart + part - chunk * CHUNK;
    table[at] += re;
    table[at + CHUNK] += sign * im;
    if (i === j) return;
    table[at + 1] += im;
    table[at + 1 + CHUNK] -= sign * re;
  }

  function add(firstPart: number, { operator, derivative, factor = 1, part }: Channel[number]): void {
    const { starts, elements, values } = operator;
    const centres = Float64Array.from(geometry.centres, (centre) => centre[derivative ?? 0]);
    const scale = part ? factor / 2 : factor;
    for (let c = 0; c + 1 < starts.length; c++) {
      const cell = vectorAt(operator.cells, c);
      const { sign, kept } = keptHalf(cell);
      const cellStart = 2 * CHUNK * indexOf.get(kept.join())!;
      const shift = toCartesian(cell, geometry.lattice)[derivative ?? 0];
      for (let term = starts[c]; term < starts[c + 1]; term++) {
        const i = (elements[term] / order) | 0;
        const j = elements[term] - i * order;
        if (j > i && !part) continue;
        let re = scale * values[2 * term];
        let im = scale * values[2 * term + 1];
        if (derivative !== undefined || part === 'imaginary') {
          const turn = derivative === undefined ? -1 : shift + centres[j] - centres[i];
          const turned = -turn * im;
          im = turn * re;
          re = turned;
        }
        if (j <= i) put(firstPart, cellStart, sign, i, j, re, im);
        if (part && j >= i) put(firstPart, cellStart, -sign, j, i, re, -im);
      }
    }
  }

  channels.forEach((channel, index) => channel.forEach((part) => add(index * order * (order + 1), part)));
  return { order, channels: channels.length, chunks, cells, values: table };
}
