import type { Vec3 } from '@hall/core';
import { cellKey } from '@hall/core/math';

/**
 * For each element (i, j) of each of the Hamiltonian's cells R, the cells R + T that share it.
 * An entry is numbered cell · size² + i · size + j, and its images are added together.
 */
export class Images {
  /** The distinct cells R + T. */
  readonly cells: Vec3[] = [];
  /** An entry's images are `targets[starts[entry]]` and the next, `counts[entry]` in all. */
  readonly starts: Uint32Array;
  readonly counts: Uint16Array;
  /** Indices into `cells`. */
  targets: Uint32Array;
  /** An image takes its weight's part of `totalWeight`. */
  weights: Float64Array;

  private readonly indices = new Map<number, number>();
  private filled = 0;

  constructor(entries: number) {
    this.starts = new Uint32Array(entries);
    this.counts = new Uint16Array(entries);
    this.targets = new Uint32Array(entries);
    this.weights = new Float64Array(entries);
  }

  totalWeight(entry: number): number {
    let sum = 0;
    for (let image = 0; image < this.counts[entry]; image++) sum += this.weights[this.starts[entry] + image];
    return sum;
  }

  add(entry: number, cell: Vec3, weight = 1): void {
    const key = cellKey(cell);
    let index = this.indices.get(key);
    if (index === undefined) this.indices.set(key, (index = this.cells.push(cell) - 1));
    if (this.filled === this.targets.length) {
      const { targets, weights } = this;
      (this.targets = new Uint32Array(Math.ceil(1.5 * this.filled))).set(targets);
      (this.weights = new Float64Array(this.targets.length)).set(weights);
    }
    if (this.counts[entry]++ === 0) this.starts[entry] = this.filled;
    this.weights[this.filled] = weight;
    this.targets[this.filled++] = index;
  }
}
