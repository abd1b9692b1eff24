// Solves Sternheimer's equation (H − E) x = Q b by preconditioned conjugate gradients, a bundle of vectors at a time.
// Q removes the computed bands, above which H − E is positive.
import { BUNDLE, type BundleAlgebra, Bundles } from '@hall/linalg/kernels';
import type { Hamiltonian } from './hamiltonian.js';
import type { Steps } from './steps.js';

/** The residual that may remain, as a share of the first. */
const RESIDUAL = 1e-4;
const MOST_STEPS = 500;

/** In Ry. The preconditioner is 1/(|k + G|² + this). */
const KINETIC = 4;

/** The column of each number in a row of a bundle. */
function columnsInRow(x: Bundles): Int32Array {
  const columns = new Int32Array(2 * BUNDLE);
  for (let j = 0; j < BUNDLE; j++) columns[x.place(0, j)] = columns[x.place(0, j) + x.lanes] = j;
  return columns;
}

export class Sternheimer {
  private readonly rooms: Bundles[];
  private readonly overlaps: Bundles;
  private readonly columns: Int32Array;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly hamiltonian: Hamiltonian,
    mostRows: number,
    bands: number,
  ) {
    this.rooms = [0, 1, 2].map(() => Bundles.allocate(algebra.workspace, mostRows, BUNDLE));
    this.overlaps = Bundles.allocate(algebra.workspace, bands, BUNDLE);
    this.columns = columnsInRow(this.overlaps);
  }

  /** Re ⟨x_j|y_j⟩ */
  private dots(x: Bundles, y: Bundles): Float64Array {
    const [a, b, sums] = [x.block.reals, y.block.reals, new Float64Array(BUNDLE)];
    for (let at = 0; at < 2 * BUNDLE * x.rows; at++) sums[this.columns[at % (2 * BUNDLE)]] += a[at] * b[at];
    return sums;
  }

  /** y_j += factor_j x_j */
  private add(factors: Float64Array, x: Bundles, y: Bundles): void {
    const [a, b] = [x.block.reals, y.block.reals];
    for (let at = 0; at < 2 * BUNDLE * x.rows; at++)
      b[at] += factors[this.columns[at % (2 * BUNDLE)]] * a[at];
  }

  private project(bands: Bundles, x: Bundles): void {
    this.algebra.overlap(bands, x, this.overlaps);
    this.algebra.multiply(bands, this.overlaps, x, { keep: 1, factor: -1 });
  }

  /** `residual` holds b, and is overwritten. Both it and `x` start their blocks. */
  *solve(bands: Bundles, energies: Float64Array, residual: Bundles, x: Bundles): Steps {
    const { algebra, hamiltonian } = this;
    const [search, direction, image] = this.rooms.map((room) => room.reshaped(x.rows, BUNDLE));
    const preconditioner = hamiltonian.basis.waves.squares.map((square) => 1 / (square + KINETIC));
    const ratios = (a: Float64Array, b: Float64Array) => a.map((value, j) => b[j] && value / b[j]);
    const negated = (values: Float64Array) => values.map((value) => -value);
    this.project(bands, residual);
    x.clear();
    let [first, last] = [0, 1].map((): Float64Array => new Float64Array(BUNDLE));
    for (let step = 0; step < MOST_STEPS; step++) {
      hamiltonian.basis.weigh(preconditioner, residual, search);
      this.project(bands, search);
      const norms = this.dots(residual, search);
      if (step === 0) first = norms;
      // Columns of one bundle have like sizes, unless one vanishes by symmetry.
      if (Math.max(...norms) <= RESIDUAL ** 2 * Math.max(...first)) return;
      this.add(ratios(norms, last), direction, search);
      algebra.copy(search, direction);
      yield* hamiltonian.apply(direction, image);
      this.add(negated(energies), direction, image);
      const lengths = ratios(norms, this.dots(direction, image));
      this.add(lengths, direction, x);
      this.add(negated(lengths), image, residual);
      last = norms;
    }
    throw new Error(`Sternheimer's equation has not converged in ${MOST_STEPS} steps`);
  }
}
