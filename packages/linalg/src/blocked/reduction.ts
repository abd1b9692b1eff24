// Householder reduction of one large matrix, with the conventions of kernels/tridiagonal.ts.
// The steps that cost n per column run here; the pass over the matrix is a kernel.
import { KERNELS } from '../kernels/index.js';
import { NEGLIGIBLE_COLUMN } from '../kernels/tridiagonal.js';
import type { Block, Workspace } from '../workspace.js';

export class Reduction {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  /** The complex τ_j. */
  readonly taus: Float64Array;
  private readonly blocks: number;
  /** Where the real part of each row lies in a column; the imaginary part lies `lanes` further on. */
  private readonly rowPlaces: Int32Array;
  private readonly packed: Block;
  private readonly vectors: Block[];
  private readonly mirrored: Block;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
  ) {
    const { lanes } = workspace;
    this.blocks = Math.ceil(n / lanes);
    this.rowPlaces = Int32Array.from({ length: n }, (_, row) => 2 * row - (row % lanes));
    this.diagonal = new Float64Array(n);
    this.offDiagonal = new Float64Array(n);
    this.taus = new Float64Array(2 * n);
    this.packed = workspace.allocate(2 * this.blocks * lanes * n);
    this.vectors = Array.from({ length: 4 }, () => workspace.allocate(2 * this.blocks * lanes));
    this.mirrored = workspace.allocate(2 * lanes * n);
  }

  /** Reduces `matrix` divided by the returned scale, and overwrites column j with the whole of v_j. */
  run(matrix: Float64Array): number {
    const { n, blocks, packed, mirrored, workspace } = this;
    const scale = this.pack(matrix);
    const [, w, , p] = this.vectors;
    let [v, , x] = this.vectors;
    for (const vector of this.vectors) vector.reals.fill(0);
    for (let j = 0; j < n; j++) {
      this.makeReflector(j, v.reals, w.reals, x.reals, matrix.subarray(2 * j * n, 2 * (j + 1) * n));
      p.reals.fill(0);
      const firstBlock = Math.floor((j + 1) / workspace.lanes);
      // prettier-ignore
      workspace.kernels(KERNELS).updateAndMultiply(n, blocks, j + 1, firstBlock,
        packed.address, v.address, w.address, x.address, p.address, mirrored.address);
      this.makeUpdate(j, x.reals, p.reals, w.reals);
      [v, x] = [x, v];
    }
    return scale;
  }

  private pack(matrix: Float64Array): number {
    const { n, rowPlaces } = this;
    const { lanes } = this.workspace;
    let scale = 1e-300;
    for (let j = 0; j < n; j++) {
      for (let at = 2 * j * (n + 1); at < 2 * (j + 1) * n; at++)
        scale = Math.max(scale, Math.abs(matrix[at]));
    }
    const packed = this.packed.reals.fill(0);
    const factor = 1 / scale;
    for (let j = 0; j < n; j++) {
      const column = 2 * this.blocks * lanes * j;
      for (let i = j - (j % lanes); i < n; i++) {
        const source = 2 * (i < j ? i * n + j : j * n + i);
        packed[column + rowPlaces[i]] = factor * matrix[source];
        packed[column + rowPlaces[i] + lanes] = Math.sign(i - j) * factor * matrix[source + 1];
      }
    }
    return scale;
  }

  /** Brings column j up to date with the pending v w† + w v†, and turns it into the reflector x. */
  private makeReflector(j: number, v: Float64Array, w: Float64Array, x: Float64Array, out: Float64Array) {
    const { n, rowPlaces } = this;
    const { lanes } = this.workspace;
    const column = this.packed.reals.subarray(2 * this.blocks * lanes * j);
    const own = rowPlaces[j];
    const [vRe, vIm, wRe, wIm] = [v[own], v[own + lanes], w[own], w[own + lanes]];
    this.diagonal[j] = column[own] + 2 * (vRe * wRe + vIm * wIm);
    let squaredNorm = 0;
    for (let i = j + 1; i < n; i++) {
      const re = rowPlaces[i];
      const im = re + lanes;
      out[2 * i] = column[re] + v[re] * wRe + v[im] * wIm + w[re] * vRe + w[im] * vIm;
      out[2 * i + 1] = column[im] + v[im] * wRe - v[re] * wIm + w[im] * vRe - w[re] * vIm;
      squaredNorm += out[2 * i] ** 2 + out[2 * i + 1] ** 2;
    }
    x.fill(0);
    if (!(squaredNorm > NEGLIGIBLE_COLUMN)) {
      this.offDiagonal[j] = this.taus[2 * j] = this.taus[2 * j + 1] = 0;
      out.fill(0);
      return;
    }
    out.fill(0, 0, 2 * (j + 1));
    const beta = (out[2 * j + 2] < 0 ? 1 : -1) * Math.sqrt(squaredNorm);
    const pivotRe = (out[2 * j + 2] -= beta);
    const pivotIm = out[2 * j + 3];
    const inverse = 1 / (pivotRe ** 2 + pivotIm ** 2);
    this.offDiagonal[j] = beta;
    this.taus[2 * j] = -pivotRe / beta;
    this.taus[2 * j + 1] = -pivotIm / beta;
    for (let i = j + 1; i < n; i++) {
      const re = (out[2 * i] * pivotRe + out[2 * i + 1] * pivotIm) * inverse;
      const im = (out[2 * i + 1] * pivotRe - out[2 * i] * pivotIm) * inverse;
      x[rowPlaces[i]] = out[2 * i] = re;
      x[rowPlaces[i] + lanes] = out[2 * i + 1] = im;
    }
  }

  /** w = ½ |τ|² (x† A x) x − τ A x, from the two shares of A x. */
  private makeUpdate(j: number, x: Float64Array, p: Float64Array, w: Float64Array) {
    const { n, rowPlaces } = this;
    const { lanes } = this.workspace;
    const mirrored = this.mirrored.reals;
    let quadraticForm = 0;
    for (let i = j + 1; i < n; i++) {
      const at = rowPlaces[i];
      let re = p[at];
      let im = p[at + lanes];
      for (let lane = 2 * i * lanes; lane < (2 * i + 1) * lanes; lane++) {
        re += mirrored[lane];
        im += mirrored[lane + lanes];
      }
      p[at] = re;
      p[at + lanes] = im;
      quadraticForm += x[at] * re + x[at + lanes] * im;
    }
    const [tauRe, tauIm] = [this.taus[2 * j], this.taus[2 * j + 1]];
    const along = 0.5 * (tauRe ** 2 + tauIm ** 2) * quadraticForm;
    w.fill(0);
    for (let i = j + 1; i < n; i++) {
      const re = rowPlaces[i];
      const im = re + lanes;
      w[re] = along * x[re] - tauRe * p[re] + tauIm * p[im];
      w[im] = along * x[im] - tauRe * p[im] - tauIm * p[re];
    }
  }
}
