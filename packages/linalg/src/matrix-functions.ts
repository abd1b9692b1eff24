// Products and eigensystems of ComplexMatrix values, on the kernels.
import { InputError } from '@hall/core';
import type { Backend } from './backend.js';
import { createBatch, LARGEST_LANE_ORDER, type Batch } from './batch.js';
import { denseRoutines } from './blocked/routines.js';
import { ComplexMatrix } from './complex-matrix.js';
import { wasmBackend } from './wasm-backend.js';
import type { Block, DenseRoutines } from './workspace.js';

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

/** Setting up a workspace costs more than a small problem, so one for matrices up to this length is kept. */
const KEPT_LENGTH = 2 * LARGEST_LANE_ORDER ** 2;

type Kept<Memory> = WeakMap<Backend, { key: number; memory: Memory }>;
const productMemory: Kept<{ routines: DenseRoutines; blocks: Block[] }> = new WeakMap();
const solverMemory: Kept<{ batch: Batch; input: Block; values: Block; vectors: Block }> = new WeakMap();

function reuse<Memory>(
  kept: Kept<Memory>,
  backend: Backend,
  key: number,
  keep: boolean,
  create: () => Memory,
): Memory {
  const last = kept.get(backend);
  if (last?.key === key) return last.memory;
  const memory = create();
  if (keep) kept.set(backend, { key, memory });
  return memory;
}

export function multiply(a: ComplexMatrix, b: ComplexMatrix, options: KernelOptions = {}): ComplexMatrix {
  if (a.columns !== b.rows) {
    throw new InputError(
      `a ${a.rows}×${a.columns} matrix cannot multiply a ${b.rows}×${b.columns} one`,
      'The inner sizes must agree.',
    );
  }
  const { backend = wasmBackend } = options;
  const lengths = [a.data.length, b.data.length, 2 * a.rows * b.columns];
  const length = Math.max(...lengths, KEPT_LENGTH);
  const { routines, blocks } = reuse(productMemory, backend, length, length === KEPT_LENGTH, () => {
    const workspace = backend.createWorkspace();
    const blocks = lengths.map((needed) => workspace.allocate(Math.max(needed, KEPT_LENGTH)));
    return { routines: denseRoutines(workspace), blocks };
  });
  const [left, right, result] = [a, b, a].map(({ rows }, i) => ({
    address: blocks[i].address,
    leading: rows,
  }));
  blocks[0].reals.set(a.data);
  blocks[1].reals.set(b.data);
  routines.multiply({ rows: a.rows, columns: b.columns, depth: a.columns, a: left, b: right, c: result });
  return new ComplexMatrix(a.rows, b.columns, blocks[2].reals.slice(0, lengths[2]));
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
  const { backend = wasmBackend } = options;
  const key = inLanes ? order : -order;
  const { batch, input, values, vectors } = reuse(
    solverMemory,
    backend,
    key,
    order <= LARGEST_LANE_ORDER,
    () => {
      const batch = createBatch(backend.createWorkspace(), order, inLanes);
      const values = batch.workspace.allocate(order * batch.lanes);
      return { batch, input: batch.allocate(1), values, vectors: batch.allocate(1) };
    },
  );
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
