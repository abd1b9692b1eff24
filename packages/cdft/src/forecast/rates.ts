// How fast this machine does the two kinds of work that a run consists of.
import { mat3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { Backend } from '@hall/linalg';
import { BUNDLE, BundleAlgebra, Bundles, SparseFft, wholeBundles } from '@hall/linalg/kernels';
import { cellOf } from '../basis/cell.js';
import { wavesWithin } from '../basis/waves.js';

export interface MachineRates {
  /** The seconds of one complex multiplication with its addition, in a product of tall matrices. */
  readonly product: number;
  /** Those of one orbital's way to the grid and back, for each N log₂ N of its points. */
  readonly transform: number;
}

const TRIALS = 12;
const [ROWS, COLUMNS] = [4096, 32];
const GRID: Vec3 = [40, 40, 40];

/** The quickest trial is that which the other work on a busy machine has not held up. */
function secondsOf(work: () => void): number {
  const times = Array.from({ length: TRIALS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.min(...times) / 1000;
}

export const transformWork = (grid: Vec3): number => meshSize(grid) * Math.log2(meshSize(grid));

const known = new Map<string, MachineRates>();

/** They are measured once, in a tenth of a second. */
export function machineRates(backend: Backend): MachineRates {
  const { name } = backend.info;
  if (known.has(name)) return known.get(name)!;
  const workspace = backend.createWorkspace();
  const algebra = new BundleAlgebra(workspace);
  const [a, b, c] = [ROWS, ROWS, COLUMNS].map((rows) => Bundles.allocate(workspace, rows, COLUMNS));
  const products = secondsOf(() => {
    algebra.overlap(a, b, c);
    algebra.multiply(a, c, b);
  });
  const cube = cellOf(
    mat3((i, j) => (i === j ? 2 * Math.PI : 0)),
    [],
    [],
  );
  const waves = wavesWithin(cube, (GRID[0] / 4 - 0.5) ** 2);
  const fft = new SparseFft(workspace, GRID, 1);
  fft.plan(waves.indices);
  const orbitals = [Bundles.allocate(workspace, wholeBundles(waves.count), BUNDLE).address()];
  const transforms = secondsOf(() => fft.sweep(orbitals, () => {}, orbitals));
  known.set(name, {
    product: products / (2 * ROWS * COLUMNS ** 2),
    transform: transforms / (BUNDLE * transformWork(GRID)),
  });
  return known.get(name)!;
}
