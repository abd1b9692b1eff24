// Chooses between the two forms of a Fourier sum.
import type { BlochModel } from '@hall/core';
import { LARGEST_LANE_ORDER, type Batch } from './batch.js';
import { DenseFourierSum } from './fourier-sum.js';
import { denseBytes, denseTable, type Channel, type DenseTable } from './fourier-table.js';
import { sparseBytes, SparseFourierSum, sparseTable, type SparseTable } from './sparse-fourier.js';
import type { Block } from './workspace.js';

/** With more terms than this for each element of H, the sums that points share are worth their memory. */
const MOST_SPARSE_TERMS = 16;

/** Plain data, which threads share. */
export type FourierTable = DenseTable | SparseTable;

export interface FourierSum {
  /** The channels' matrices, one after another. */
  readonly matrices: Block;
  /** Fills the first `count` lanes from the reduced `points`, starting at point `first`, and zeroes the rest. */
  evaluate(points: Float64Array, first: number, count: number): void;
}

const isSparse = (order: number, [[{ operator }]]: readonly Channel[]) =>
  order > LARGEST_LANE_ORDER && operator.elements.length <= MOST_SPARSE_TERMS * order ** 2;

/** The bytes of the table, and those that each thread needs for its partial sums, before any is taken. */
export function tableBytes(
  order: number,
  channels: readonly Channel[],
  lanes: number,
): { shared: number; perThread: number } {
  return isSparse(order, channels)
    ? { shared: sparseBytes(channels), perThread: 0 }
    : denseBytes(order, channels, lanes);
}

/** Of a Hermitian operator only one triangle is read. */
export function tabulate(
  geometry: Pick<BlochModel, 'lattice' | 'centres'>,
  channels: readonly Channel[],
): FourierTable {
  return (isSparse(geometry.centres.length, channels) ? sparseTable : denseTable)(geometry, channels);
}

export function fourierSum(batch: Batch, table: FourierTable): FourierSum {
  return 'triangles' in table ? new SparseFourierSum(batch, table) : new DenseFourierSum(batch, table);
}
