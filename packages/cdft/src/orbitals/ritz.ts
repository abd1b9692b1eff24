// The eigenproblem within a subspace: H c = ε S c.
import {
  type Block,
  type BundleAlgebra,
  Bundles,
  denseRoutines,
  type Eigensolver,
} from '@hall/linalg/kernels';
import { type Steps, upperOverlap } from './steps.js';

/** A vector is dropped if less than this share of its squared norm is new. */
const INDEPENDENCE = 1e-8;

/** Copies the upper triangle of a column-major Hermitian matrix to the lower. */
function mirror(matrix: Float64Array, n: number): void {
  for (let j = 0; j < n; j++) {
    matrix[2 * (j * n + j) + 1] = 0;
    for (let i = 0; i < j; i++) {
      matrix[2 * (i * n + j)] = matrix[2 * (j * n + i)];
      matrix[2 * (i * n + j) + 1] = -matrix[2 * (j * n + i) + 1];
    }
  }
}

/** Gram and Schmidt's upper triangular T with T† S T = 1, from the upper triangle of S. Returns what it dropped. */
function orthonormaliser(s: Float64Array, t: Float64Array, n: number): number[] {
  const dropped: number[] = [];
  t.fill(0);
  for (let j = 0; j < n; j++) {
    const column = 2 * j * n;
    let rest = s[column + 2 * j];
    t[column + 2 * j] = 1;
    for (let i = 0; i < j; i++) {
      const earlier = 2 * i * n;
      let re = 0;
      let im = 0;
      for (let p = 0; p <= 2 * i; p += 2) {
        re += t[earlier + p] * s[column + p] + t[earlier + p + 1] * s[column + p + 1];
        im += t[earlier + p] * s[column + p + 1] - t[earlier + p + 1] * s[column + p];
      }
      rest -= re * re + im * im;
      for (let p = 0; p <= 2 * i; p += 2) {
        t[column + p] -= t[earlier + p] * re - t[earlier + p + 1] * im;
        t[column + p + 1] -= t[earlier + p] * im + t[earlier + p + 1] * re;
      }
    }
    const scale = rest > INDEPENDENCE * s[column + 2 * j] ? 1 / Math.sqrt(rest) : 0;
    if (scale === 0) dropped.push(j);
    for (let p = 0; p <= 2 * j + 1; p++) t[column + p] *= scale;
  }
  return dropped;
}

export class Ritz {
  /** The eigenvectors of the last problem, as columns. */
  readonly vectors: Bundles;
  private readonly first: Bundles;
  private readonly second: Bundles;
  private readonly flat: Block[];
  private readonly values: Block;
  private readonly eigensolver: Eigensolver;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly order: number,
  ) {
    const { workspace } = algebra;
    [this.vectors, this.first, this.second] = [0, 1, 2].map(() => Bundles.allocate(workspace, order, order));
    this.flat = [0, 1].map(() => workspace.allocate(2 * order * order));
    this.values = workspace.allocate(order);
    this.eigensolver = denseRoutines(workspace).eigensolver(order);
  }

  /** The ascending eigenvalues of a Hermitian matrix. Those of the `dropped` rows come last. */
  diagonalise(matrix: Bundles, dropped: readonly number[] = [], result = this.vectors): Float64Array {
    const { order, flat, values } = this;
    const elements = flat[0].reals;
    matrix.read(elements);
    mirror(elements, order);
    let bound = 1;
    for (let j = 0; j < order; j++) bound += Math.abs(elements[2 * j * (order + 1)]);
    for (const j of dropped) elements[2 * j * (order + 1)] = bound;
    this.eigensolver(flat[0], values, flat[1]);
    if (!values.reals.every(Number.isFinite)) throw new Error('the eigensolver did not converge');
    result.write(flat[1].reals);
    return values.reals.slice();
  }

  /** Within the span of x, given H x. */
  *solve(x: Bundles, hx: Bundles, isOrthonormal = false): Steps<Float64Array> {
    const { algebra, order, first, second, vectors } = this;
    yield* upperOverlap(algebra, x, hx, first);
    if (isOrthonormal) return this.diagonalise(first);
    const [matrix, factor] = this.flat.map(({ reals }) => reals);
    first.read(matrix);
    mirror(matrix, order);
    first.write(matrix);
    yield* upperOverlap(algebra, x, x, second);
    second.read(matrix);
    const dropped = orthonormaliser(matrix, factor, order);
    second.write(factor);
    yield;
    algebra.multiply(first, second, vectors);
    algebra.overlap(second, vectors, first, { upper: true });
    const values = this.diagonalise(first, dropped, first);
    algebra.multiply(second, first, vectors);
    return values;
  }
}
