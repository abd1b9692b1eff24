// n = Σ w ψ†ψ and m = Σ w ψ†σψ on the grid.
import { meshSize } from '@hall/core/math';
import { type Block, BUNDLE, type Bundles, type Workspace } from '@hall/linalg/kernels';
import type { PointField } from '../basis/field-grid.js';
import { KERNELS } from '../kernels/index.js';
import type { Hamiltonian } from './hamiltonian.js';
import type { OrbitalProblem } from './problem.js';
import type { Steps } from './steps.js';

const EMPTY = 1e-13;

/**
 * Adding and subtracting this rounds a k-point's share to a multiple of 2⁻⁴⁶. Sums of such shares are exact
 * below 128 bohr⁻³, so the density has the same bits however the k-points are spread over threads.
 */
const ROUNDER = 96;

export class DensitySum {
  private readonly share: Block;
  private readonly weights: Block;
  private readonly scratch: Block;
  private readonly points: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly problem: OrbitalProblem,
  ) {
    const { grid, spinors, columns } = problem;
    this.points = meshSize(grid);
    this.share = workspace.allocate(spinors ** 2 * this.points);
    this.weights = workspace.allocate(columns);
    this.scratch = workspace.allocate(4 * workspace.lanes);
  }

  /** Adds a block's orbitals, each with its electrons, to n and to no, one or three components of m. */
  *add(
    { fft, basis }: Hamiltonian,
    x: Bundles,
    electrons: Float64Array,
    spin: number,
    sums: PointField[],
  ): Steps {
    const kernels = this.workspace.kernels(KERNELS);
    const { share, scratch, problem } = this;
    const area = fft.grid[0] * fft.grid[1];
    const [up, down] = fft.planes.map(({ address }) => address);
    this.weights.reals.set(electrons.map((count) => count / problem.cell.volume));
    share.reals.fill(0);
    const filled = electrons.findLastIndex((count) => Math.abs(count) > EMPTY) + 1;
    for (let first = 0; first < filled; first += BUNDLE) {
      const accumulate = (z: number, column: number) => {
        const weights = this.weights.address + 8 * (first + column);
        if (problem.spinors === 1)
          kernels.addDensity(area, weights, up, share.address + 8 * area * z, scratch.address);
        else kernels.addSpinDensity(area, weights, up, down, share.address + 32 * area * z, scratch.address);
      };
      fft.sweep(basis.spinAddresses(x, first / BUNDLE), accumulate, [], Math.min(BUNDLE, filled - first));
      yield;
    }
    if (problem.spinors === 1) sums.forEach((sum, c) => addRounded(sum, share.reals, c ? spin : 1, 0, 0, 1));
    else {
      const patterns = [
        [1, 0, 1],
        [2, 2, 0],
        [2, 3, 0],
        [1, 0, -1],
      ];
      sums.forEach((sum, c) =>
        addRounded(sum, share.reals, patterns[c][0], patterns[c][1], patterns[c][2], 4),
      );
    }
  }
}

/** sum += factor share[offset] + second share[1], for the `step` numbers of each point. */
function addRounded(
  sum: PointField,
  share: Float64Array,
  factor: number,
  offset: number,
  second: number,
  step: number,
): void {
  for (let at = 0, from = 0; at < sum.length; at++, from += step)
    sum[at] += factor * share[from + offset] + (second ? second * share[from + 1] : 0) + ROUNDER - ROUNDER;
}
