// H = |k + G|² + V(r) + σ·B(r) + the projectors, at one k-point after another.
import { meshSize } from '@hall/core/math';
import { type Block, BUNDLE, type BundleAlgebra, type Bundles, SparseFft } from '@hall/linalg/kernels';
import type { PointField } from '../basis/field-grid.js';
import { KERNELS } from '../kernels/index.js';
import { Nonlocal } from '../terms/nonlocal.js';
import type { OrbitalBasis } from './basis.js';
import type { OrbitalProblem } from './problem.js';
import type { Steps } from './steps.js';

/** The orbitals that share a pass over the projectors. */
const COLUMNS = 4 * BUNDLE;

export class Hamiltonian {
  readonly fft: SparseFft;
  readonly nonlocal: Nonlocal;
  basis!: OrbitalBasis;
  /** For spinors, what applySpinPotential reads. Otherwise V + B on all points, then V − B. */
  private readonly potential: Block;
  private spin = 0;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly problem: OrbitalProblem,
    most: { readonly rows: number; readonly sticks: number },
  ) {
    const { grid, spinors } = problem;
    this.fft = new SparseFft(algebra.workspace, grid, spinors, most.sticks);
    this.nonlocal = new Nonlocal(algebra, problem, most.rows);
    this.potential = algebra.workspace.allocate(2 * spinors * meshSize(grid));
  }

  /** V, and no, one (z) or three components of B. */
  setPotential([scalar, ...field]: readonly PointField[]): void {
    const [target, points] = [this.potential.reals, scalar.length];
    const [x, y] = field;
    const z = field.at(-1);
    const [step, lower] = this.problem.spinors === 2 ? [4, 1] : [1, points];
    // The division completes the pair of transforms.
    for (let at = 0; at < points; at++) {
      const splitting = z ? z[at] : 0;
      target[step * at] = (scalar[at] + splitting) / points;
      target[step * at + lower] = (scalar[at] - splitting) / points;
      if (!y) continue;
      target[4 * at + 2] = x[at] / points;
      target[4 * at + 3] = y[at] / points;
    }
  }

  /** Prepares the transforms alone. */
  selectWaves(basis: OrbitalBasis): void {
    if (basis !== this.basis) this.fft.plan(basis.waves.indices);
    this.basis = basis;
  }

  select(basis: OrbitalBasis, spin: number): void {
    this.selectWaves(basis);
    this.nonlocal.select(basis);
    this.spin = spin;
  }

  /** y ← H x */
  *apply(x: Bundles, y: Bundles): Steps {
    for (let first = 0; first < x.columns; first += COLUMNS) {
      const count = Math.min(COLUMNS, x.columns - first);
      yield* this.applyToSome(x.someColumns(first, count), y.someColumns(first, count));
    }
  }

  private *applyToSome(x: Bundles, y: Bundles): Steps {
    const { basis, fft } = this;
    const kernels = this.algebra.workspace.kernels(KERNELS);
    const area = fft.grid[0] * fft.grid[1];
    const [up, down] = fft.planes.map(({ address }) => address);
    const start = this.potential.address + (this.spin < 0 ? 8 * area * fft.grid[2] : 0);
    const multiply =
      this.problem.spinors === 2
        ? (z: number) => kernels.applySpinPotential(area, start + 32 * area * z, up, down)
        : (z: number) => kernels.applyPotential(area, start + 8 * area * z, up);
    for (let j = 0; j < x.count; j++) {
      fft.sweep(basis.spinAddresses(x, j), multiply, basis.spinAddresses(y, j));
      yield;
    }
    basis.clearPadding(y);
    basis.weigh(basis.waves.squares, x, y, 1);
    this.nonlocal.apply(x, y);
  }
}
