// The QL sweeps of kernels/implicit-ql.ts for one large matrix. The rotations are recorded, and applied to
// the eigenvectors many sweeps at a time, one cached strip of rows after another.
import { STRIP_VECTORS } from '../kernels/blocked.js';
import { MAX_SWEEPS, NEGLIGIBLE_ROTATION } from '../kernels/implicit-ql.js';
import { KERNELS } from '../kernels/index.js';
import type { Block, Workspace } from '../workspace.js';

const RECORDED_SWEEPS = 32;

export class Sweeps {
  private readonly stripRows: number;
  private readonly strips: number;
  private readonly z: Block;
  private readonly ranges: Block;
  private readonly rotations: Block;
  private sweepCount = 0;
  private rotationCount = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
  ) {
    this.stripRows = STRIP_VECTORS * workspace.lanes;
    this.strips = Math.ceil(n / this.stripRows);
    this.z = workspace.allocate(this.strips * this.stripRows * n);
    this.ranges = workspace.allocate(RECORDED_SWEEPS);
    this.rotations = workspace.allocate(2 * RECORDED_SWEEPS * n);
  }

  /** Replaces the diagonal `d` by the eigenvalues, unsorted, and destroys the off-diagonal `e`. */
  run(d: Float64Array, e: Float64Array): void {
    const { n } = this;
    const z = this.z.reals.fill(0);
    let norm = 0;
    for (let i = 0; i < n; i++) {
      z[this.place(i, i)] = 1;
      norm = Math.max(norm, Math.abs(d[i]) + Math.abs(e[i]));
    }
    const negligible = (norm * Number.EPSILON) / 2;
    for (let l = 0; l < n - 1; l++) {
      for (let sweeps = 0; Math.abs(e[l]) > negligible; sweeps++) {
        if (sweeps === MAX_SWEEPS) throw new Error('the eigensolver did not converge');
        let end = l + 1;
        while (Math.abs(e[end]) > negligible) end++;
        this.sweep(d, e, l, end);
      }
    }
    this.applyRecorded();
  }

  /** Writes one eigenvector as complex numbers. */
  copyVector(column: number, out: Float64Array): void {
    const z = this.z.reals;
    for (let top = 0; top < this.n; top += this.stripRows) {
      const start = this.place(top, column) - top;
      for (let row = top; row < Math.min(top + this.stripRows, this.n); row++) {
        out[2 * row] = z[start + row];
        out[2 * row + 1] = 0;
      }
    }
  }

  private place(row: number, column: number): number {
    const within = row % this.stripRows;
    return (row - within) * this.n + column * this.stripRows + within;
  }

  private sweep(d: Float64Array, e: Float64Array, l: number, end: number): void {
    const rotations = this.rotations.reals;
    const ratio = (d[l + 1] - d[l]) / (2 * e[l]);
    let g = d[end] - d[l] + e[l] / (ratio + (ratio < 0 ? -1 : 1) * Math.sqrt(ratio * ratio + 1));
    let s = 1;
    let c = 1;
    let p = 0;
    for (let i = end - 1; i >= l; i--) {
      const f = s * e[i];
      const b = c * e[i];
      const square = f * f + g * g;
      const r = Math.sqrt(square);
      if (i + 1 < end) e[i + 1] = r;
      s = square > NEGLIGIBLE_ROTATION ? f / r : 0;
      c = square > NEGLIGIBLE_ROTATION ? g / r : 1;
      const lowered = d[i + 1] - p;
      const t = (d[i] - lowered) * s + 2 * c * b;
      p = s * t;
      d[i + 1] = lowered + p;
      g = c * t - b;
      rotations[2 * this.rotationCount] = c;
      rotations[2 * this.rotationCount++ + 1] = s;
    }
    d[l] -= p;
    e[l] = g;
    this.ranges.ints[2 * this.sweepCount] = l;
    this.ranges.ints[2 * this.sweepCount++ + 1] = end;
    if (this.sweepCount === RECORDED_SWEEPS) this.applyRecorded();
  }

  private applyRecorded(): void {
    const { n, strips, z, sweepCount, ranges, rotations } = this;
    this.workspace
      .kernels(KERNELS)
      .applySweeps(n, strips, z.address, sweepCount, ranges.address, rotations.address);
    this.sweepCount = this.rotationCount = 0;
  }
}
