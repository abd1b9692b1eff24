import { denseRoutines } from './blocked/routines.js';
import type { Compiled, KernelSet } from './codegen/kernel-set.js';
import { KERNELS } from './kernels/index.js';
import type { Block, Eigensolver, Workspace } from './workspace.js';

/** Above this order a batch outgrows the cache, and matrices go one at a time. */
export const LARGEST_LANE_ORDER = 128;

/** `hermitian` is A† B known to be Hermitian, of which only the lower triangle need be written. */
export type ProductKind = 'plain' | 'adjoint' | 'hermitian';

/** The first `columns` columns of `count` products; an operand with a step of 0 bytes serves them all. */
export type BatchProduct = (
  columns: number,
  count: number,
  a: number,
  aStep: number,
  b: number,
  bStep: number,
  c: number,
) => void;

/**
 * Square complex matrices in the layout [column][row][re, im][lane], with one k-point in each lane.
 * With one lane this is LAPACK's layout, so the same calling code serves small and large orders.
 */
export interface Batch {
  readonly workspace: Workspace;
  readonly order: number;
  readonly lanes: number;
  readonly matrixBytes: number;
  readonly multiply: Readonly<Record<ProductKind, BatchProduct>>;
  /** The values are [band][lane]. */
  readonly diagonalise: Eigensolver;
  /** The batched kernels of a set, for this number of lanes. */
  kernels<Batched>(set: KernelSet<unknown, Batched>): Compiled<Batched>;
  /** Room for `count` matrices in a row. */
  allocate(count: number): Block;
}

type Algebra = Pick<Batch, 'multiply' | 'diagonalise'>;

function laneAlgebra(workspace: Workspace, n: number): Algebra {
  const [kernels, { lanes }] = [workspace.kernels(KERNELS), workspace];
  const [diagonal, offDiagonal, taus, scale, scratch, z] = [n, n, 2 * n, 1, 2 * n, n * n].map(
    (length) => workspace.allocate(length * lanes).address,
  );
  return {
    multiply: {
      plain: kernels.multiply.bind(undefined, n),
      adjoint: kernels.multiplyAdjoint.bind(undefined, n),
      hermitian: kernels.multiplyAdjointLower.bind(undefined, n),
    },
    diagonalise(matrix, values, vectors) {
      kernels.tridiagonalise(n, matrix.address, diagonal, offDiagonal, taus, scale, scratch);
      kernels.diagonaliseTridiagonal(n, diagonal, offDiagonal, z);
      for (let at = 0; at < n * lanes; at++) values.reals[at] = NaN;
      kernels.sortEigenpairs(n, diagonal, scale, z, values.address, vectors.address, scratch);
      kernels.applyReflectors(n, matrix.address, taus, vectors.address);
    },
  };
}

function singleAlgebra(workspace: Workspace, n: number): Algebra {
  const routines = denseRoutines(workspace);
  const view = (address: number) => ({ address, leading: n });
  const product =
    (adjoint: boolean): BatchProduct =>
    (columns, count, a, aStep, b, bStep, c) => {
      for (let i = 0; i < count; i++) {
        const operands = { a: view(a + i * aStep), b: view(b + i * bStep), c: view(c + i * 16 * n * n) };
        routines.multiply({ rows: n, columns, depth: n, adjoint, ...operands });
      }
    };
  return {
    multiply: { plain: product(false), adjoint: product(true), hermitian: product(true) },
    diagonalise: routines.eigensolver(n),
  };
}

export function createBatch(
  workspace: Workspace,
  order: number,
  inLanes = order <= LARGEST_LANE_ORDER,
): Batch {
  const lanes = inLanes ? workspace.lanes : 1;
  const algebra = (inLanes ? laneAlgebra : singleAlgebra)(workspace, order);
  return {
    ...algebra,
    workspace,
    order,
    lanes,
    matrixBytes: 16 * order * order * lanes,
    kernels: (set) => (inLanes ? workspace.kernels(set) : workspace.kernels(set).single),
    allocate: (count) => workspace.allocate(2 * order * order * lanes * count),
    diagonalise(matrix, values, vectors) {
      algebra.diagonalise(matrix, values, vectors);
      const energies = values.reals;
      for (let at = 0; at < order * lanes; at++) {
        if (!Number.isFinite(energies[at])) throw new Error('the eigensolver did not converge');
      }
      workspace.onDiagonalised?.();
    },
  };
}
