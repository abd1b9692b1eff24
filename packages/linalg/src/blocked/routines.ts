import type { Block, DenseRoutines, Eigensolver, Product, Workspace } from '../workspace.js';
import { blockedProduct } from './product.js';
import { Reduction } from './reduction.js';
import { Sweeps } from './sweeps.js';

/** The reflectors that are applied together. */
const PANEL = 48;

/** The upper triangular T for which H_1 H_2 … = 1 + V T V†, from the overlaps V†V. */
function panelFactor(width: number, taus: Float64Array, overlaps: Float64Array, t: Float64Array): void {
  t.fill(0);
  for (let j = 0; j < width; j++) {
    for (let i = 0; i <= j; i++) {
      let re = i === j ? 1 : 0;
      let im = 0;
      for (let p = i; p < j; p++) {
        const left = 2 * (p * PANEL + i);
        const right = 2 * (j * PANEL + p);
        re += t[left] * overlaps[right] - t[left + 1] * overlaps[right + 1];
        im += t[left] * overlaps[right + 1] + t[left + 1] * overlaps[right];
      }
      t[2 * (j * PANEL + i)] = taus[2 * j + 1] * im - taus[2 * j] * re;
      t[2 * (j * PANEL + i) + 1] = -taus[2 * j + 1] * re - taus[2 * j] * im;
    }
  }
}

function blockedEigensolver(
  workspace: Workspace,
  n: number,
  multiply: (product: Product) => void,
): Eigensolver {
  const reduction = new Reduction(workspace, n);
  const sweeps = new Sweeps(workspace, n);
  const [overlaps, factor, scaled, projections] = [PANEL, PANEL, n, n].map((length) =>
    workspace.allocate(2 * PANEL * length),
  );
  const short = ({ address }: Block) => ({ address, leading: PANEL });

  /** U ← Q U, a panel of reflectors at a time. */
  function applyReflectors(reflectors: Block, vectors: Block): void {
    for (let first = PANEL * Math.floor((n - 2) / PANEL); first >= 0; first -= PANEL) {
      const width = Math.min(PANEL, n - 1 - first);
      const height = n - 1 - first;
      const v = { address: reflectors.address + 16 * (first * n + first + 1), leading: n };
      const u = { address: vectors.address + 16 * (first + 1), leading: n };
      const vt = { address: scaled.address, leading: n };
      multiply({ rows: width, columns: width, depth: height, a: v, b: v, c: short(overlaps), adjoint: true });
      panelFactor(width, reduction.taus.subarray(2 * first), overlaps.reals, factor.reals);
      multiply({ rows: height, columns: width, depth: width, a: v, b: short(factor), c: vt });
      multiply({ rows: width, columns: n, depth: height, a: v, b: u, c: short(projections), adjoint: true });
      multiply({
        rows: height,
        columns: n,
        depth: width,
        a: vt,
        b: short(projections),
        c: u,
        accumulate: true,
      });
    }
  }

  return (matrix, values, vectors) => {
    const scale = reduction.run(matrix.reals);
    const { diagonal, offDiagonal } = reduction;
    sweeps.run(diagonal, offDiagonal);
    const ascending = Array.from(diagonal.keys()).sort((i, j) => diagonal[i] - diagonal[j]);
    ascending.forEach((column, rank) => {
      values.reals[rank] = scale * diagonal[column];
      sweeps.copyVector(column, vectors.reals.subarray(2 * rank * n));
    });
    applyReflectors(matrix, vectors);
  };
}

/** The system's LAPACK where the workspace has it, and hall's blocked kernels otherwise. */
export function denseRoutines(workspace: Workspace): DenseRoutines {
  if (workspace.lapack) return workspace.lapack;
  const multiply = blockedProduct(workspace);
  return { multiply, eigensolver: (order) => blockedEigensolver(workspace, order, multiply) };
}
