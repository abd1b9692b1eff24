// The lowest eigenstates by LOBPCG, a group of bands at a time. Each group moves only in directions that are
// orthogonal to all bands, so these stay orthonormal, and a Rayleigh-Ritz step over all ends each sweep.
import { type Block, BUNDLE, type BundleAlgebra, Bundles } from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import type { Hamiltonian } from './hamiltonian.js';
import { Ritz } from './ritz.js';
import { rotate, type Steps } from './steps.js';

const STEPS_IN_A_SWEEP = 4;

/** Wider groups read the other bands less often, and have larger problems of their own. */
export const groupWidth = (columns: number): number => (columns > 160 ? 2 : 1) * BUNDLE;

/** A set of vectors and their images under H. */
type Pair = readonly [Bundles, Bundles];

export interface Accuracy {
  /** The norm that the residual of each band may keep. */
  readonly tolerances: ArrayLike<number>;
  readonly sweeps: number;
}

export interface BandEnergies {
  readonly energies: Float64Array;
  readonly converged: boolean;
}

export class BandSolver {
  private readonly width: number;
  private readonly images: Bundles;
  /** Two sets of [X W P]: the bands of a group, their search directions and their last steps. */
  private readonly spaces: Pair[];
  private readonly overlaps: Bundles;
  private readonly energies: Block;
  private readonly norms: Block;
  private readonly problems = new Map<number, Ritz>();

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly hamiltonian: Hamiltonian,
    mostRows: number,
    columns: number,
  ) {
    const { workspace } = algebra;
    this.width = groupWidth(columns);
    const space = () => Bundles.allocate(workspace, mostRows, 3 * this.width);
    this.images = Bundles.allocate(workspace, mostRows, columns);
    this.spaces = [0, 1].map(() => [space(), space()]);
    this.overlaps = Bundles.allocate(workspace, columns, this.width);
    [this.energies, this.norms] = [0, 1].map(() => workspace.allocate(this.width));
  }

  ritz(order: number): Ritz {
    if (!this.problems.has(order)) this.problems.set(order, new Ritz(this.algebra, order));
    return this.problems.get(order)!;
  }

  /** Room for a bundle of orbitals between solutions. */
  scratch(rows: number): Bundles {
    return this.spaces[0][0].reshaped(rows, BUNDLE);
  }

  /** Improves `x` in place, for the k-point that the Hamiltonian has selected. */
  *solve(x: Bundles, accuracy: Accuracy, isOrthonormal: boolean): Steps<BandEnergies> {
    const { algebra, width } = this;
    const hx = this.images.reshaped(x.rows, x.columns);
    const ritz = this.ritz(x.columns);
    yield* this.hamiltonian.apply(x, hx);
    let energies = yield* ritz.solve(x, hx, isOrthonormal);
    for (let sweep = 1; ; sweep++) {
      for (const vectors of [x, hx]) yield* rotate(algebra, vectors, ritz.vectors);
      let [converged, hasMoved] = [true, false];
      for (let first = 0; first < x.columns; first += width) {
        const { steps, isDone } = yield* this.improveGroup([x, hx], first, energies, accuracy.tolerances);
        converged &&= isDone;
        hasMoved ||= steps > 0;
      }
      if (!hasMoved) return { energies, converged };
      energies = yield* ritz.solve(x, hx);
      if (!converged && sweep < accuracy.sweeps) continue;
      yield* rotate(algebra, x, ritz.vectors);
      return { energies, converged };
    }
  }

  private *improveGroup(
    all: Pair,
    first: number,
    energies: Float64Array,
    tolerances: ArrayLike<number>,
  ): Steps<{ steps: number; isDone: boolean }> {
    const { algebra, hamiltonian } = this;
    const [orbitals] = all;
    const width = Math.min(this.width, orbitals.columns - first);
    const own = all.map((vectors) => vectors.someColumns(first, width));
    const slice = (space: Bundles, from: number, count = 1) =>
      space.reshaped(orbitals.rows, 3 * width).someColumns(from * width, count * width);
    let [current, next] = this.spaces;
    this.energies.reals.set(energies.subarray(first, first + width));
    for (let steps = 0; ; steps++) {
      const [w, hw] = current.map((space) => slice(space, 1));
      const norms = this.searchDirections(own[0], own[1], w);
      const isDone = norms.every((norm, n) => norm <= tolerances[first + n] ** 2);
      if (isDone || steps === STEPS_IN_A_SWEEP) return { steps, isDone };
      const overlaps = this.overlaps.someColumns(0, width);
      algebra.overlap(orbitals, w, overlaps);
      algebra.multiply(orbitals, overlaps, w, { keep: 1, factor: -1 });
      yield* hamiltonian.apply(w, hw);
      own.forEach((vectors, i) => algebra.copy(vectors, slice(current[i], 0)));

      const parts = steps === 0 ? 2 : 3;
      const ritz = this.ritz(parts * width);
      const values = yield* ritz.solve(slice(current[0], 0, parts), slice(current[1], 0, parts));
      this.energies.reals.set(values.subarray(0, width));
      own.forEach((vectors, i) => {
        const step = slice(next[i], 2);
        algebra.multiply(
          slice(current[i], 1, parts - 1),
          ritz.vectors.part(width, (parts - 1) * width, 0, width),
          step,
        );
        algebra.copy(step, vectors);
        algebra.multiply(slice(current[i], 0), ritz.vectors.part(0, width, 0, width), vectors, { keep: 1 });
      });
      [current, next] = [next, current];
    }
  }

  /** Writes the preconditioned residuals, and returns the squared norms of the plain ones. */
  private searchDirections(x: Bundles, hx: Bundles, w: Bundles): Float64Array {
    const { basis } = this.hamiltonian;
    const kinetic = basis.onRows(basis.waves.squares);
    for (let j = 0; j < x.count; j++) {
      const [energies, norms] = [this.energies, this.norms].map(({ address }) => address + 8 * BUNDLE * j);
      // prettier-ignore
      this.algebra.workspace.kernels(KERNELS).preconditionedResiduals(x.rows, kinetic, x.address(j), hx.address(j),
        energies, w.address(j), norms);
    }
    return this.norms.reals.subarray(0, x.columns);
  }
}
