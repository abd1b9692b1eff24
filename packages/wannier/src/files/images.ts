import type { Vec3 } from '@hall/core';
import { cellKey } from '../cells.js';

/**
 * For each element (i, j) of each of the Hamiltonian's cells R, the cells R + T that share it equally.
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

  private readonly indices = new Map<number, number>();
  private filled = 0;

  constructor(entries: number) {
    this.starts = new Uint32Array(entries);
    this.counts = new Uint16Array(entries);
    this.targets = new Uint32Array(entries);
  }

  add(entry: number, cell: Vec3): void {
    const key = cellKey(cell);
    let index = this.indices.get(key);
    if (index === undefined) this.indices.set(key, (index = this.cells.push(cell) - 1));
    if (this.filled === this.targets.length) {
      const larger = new Uint32Array(Math.ceil(1.5 * this.filled));
      larger.set(this.targets);
      this.targets = larger;
    }
    if (this.counts[entry]++ === 0) this.starts[entry] = this.filled;
    this.targets[this.filled++] = index;
  }
}
