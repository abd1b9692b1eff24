// Products and eigensystems of ComplexMatrix values, on the kernels.
import { InputError } from '@hall/core';
import type { Backend } from './backend.js';
import { createBatch, LARGEST_LANE_ORDER, type Batch } from './batch.js';
import { denseRoutines } from './blocked/routines.js';
import { ComplexMatrix } from './complex-matrix.js';
import { wasmBackend } from './wasm-backend.js';
import type { Block } from './workspace.js';

export interface KernelOptions {
  /** WebAssembly by default. `loadBackend` of `@hall/linalg/node` gives the native kernels. */
  readonly backend?: Backend;
}

export interface Eigensystem {
  /** In ascending order. */
  readonly values: Float64Array;
  /** Orthonormal columns, in the order of the values. */
  readonly vectors: ComplexMatrix;
}

export function multiply(a: ComplexMatrix, b: ComplexMatrix, options: KernelOptions = {}): ComplexMatrix {
  if (a.columns !== b.rows) {
    throw new InputError(
      `a ${a.rows}×${a.columns} matrix cannot multiply a ${b.rows}×${b.columns} one`,
      'The inner sizes must agree.',
    );
  }
  const workspace = (options.backend ?? wasmBackend).createWorkspace();
  const place = ({ data, rows }: ComplexMatrix) => {
    const block = workspace.allocate(data.length);
    block.reals.set(data);
    return { address: block.address, leading: rows };
  };
  const result = workspace.allocate(2 * a.rows * b.columns);
  const operands = { a: place(a), b: place(b), c: { address: result.address, leading: a.rows } };
  denseRoutines(workspace).multiply({ rows: a.rows, columns: b.columns, depth: a.columns, ...operands });
  return new ComplexMatrix(a.rows, b.columns, result.reals.slice());
}

export function writeLane({ lanes }: Batch, block: Block, lane: number, data: Float64Array): void {
  const target = block.reals;
  for (let at = 0; at < data.length; at++) target[at * lanes + lane] = data[at];
}

export function readLane({ lanes }: Batch, block: Block, lane: number): Float64Array {
  const source = block.reals;
  const data = new Float64Array(source.length / lanes);
  for (let at = 0; at < data.length; at++) data[at] = source[at * lanes + lane];
  return data;
}

/** The eigensystems of Hermitian matrices of one order. Small ones are solved several at a time. */
export function eigensystemsOfBatch(
  matrices: readonly ComplexMatrix[],
  options: KernelOptions = {},
): Eigensystem[] {
  if (matrices.length === 0) return [];
  const order = matrices[0].rows;
  matrices.forEach((matrix, index) => {
    if (matrix.rows === order && matrix.isHermitian()) return;
    throw new InputError(
      `matrix ${index} is not a finite Hermitian matrix of order ${order}`,
      'Fill both triangles, and give matrices of one order.',
    );
  });
  const inLanes = order <= (matrices.length === 1 ? 16 : LARGEST_LANE_ORDER);
  const batch = createBatch((options.backend ?? wasmBackend).createWorkspace(), order, inLanes);
  const [input, vectors] = [batch.allocate(1), batch.allocate(1)];
  const values = batch.workspace.allocate(order * batch.lanes);
  const systems: Eigensystem[] = [];
  for (let first = 0; first < matrices.length; first += batch.lanes) {
    const group = matrices.slice(first, first + batch.lanes);
    input.reals.fill(0);
    group.forEach(({ data }, lane) => writeLane(batch, input, lane, data));
    batch.diagonalise(input, values, vectors);
    for (const lane of group.keys()) {
      systems.push({
        values: readLane(batch, values, lane),
        vectors: new ComplexMatrix(order, order, readLane(batch, vectors, lane)),
      });
    }
  }
  return systems;
}

export function eigenvaluesOfBatch(
  matrices: readonly ComplexMatrix[],
  options: KernelOptions = {},
): Float64Array[] {
  return eigensystemsOfBatch(matrices, options).map(({ values }) => values);
}

export function hermitianEigensystem(matrix: ComplexMatrix, options: KernelOptions = {}): Eigensystem {
  return eigensystemsOfBatch([matrix], options)[0];
}
