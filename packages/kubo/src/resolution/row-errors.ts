import { countBelow } from '../neighbours.js';

/** Which of a tensor's two sums: the size of what the mesh may have stepped over, or the variance. */
export const [MISSED, VARIANCE] = [0, 1];

/** Sums amounts over intervals of Fermi levels or frequencies, at a cost independent of the rows in each. */
export class RowErrors {
  /** The number of sums. */
  readonly length: number;
  /** [row][tensor][MISSED, VARIANCE], as differences between rows. */
  private readonly differences: Float64Array;
  /** Where the interval that was last opened starts and ends in `differences`. */
  private from = 0;
  private to = 0;
  /** The intervals that start at each row, less those that end. */
  private readonly opened: Int32Array;
  /** The rows below each of as many equal bins of energy. */
  private readonly below: Int32Array;
  private readonly binsPerEnergy: number;
  private readonly rows: Float64Array;
  private readonly width: number;

  /** `rows` are in ascending order. */
  constructor(rows: readonly number[], tensors: number) {
    this.rows = Float64Array.from([...rows, Infinity]);
    this.width = 2 * tensors;
    this.length = rows.length * this.width;
    this.differences = new Float64Array(this.length + this.width);
    this.opened = new Int32Array(rows.length + 1);
    const bins = 4 * rows.length;
    this.binsPerEnergy = bins / (rows.at(-1)! - rows[0] || 1);
    this.below = Int32Array.from({ length: bins + 1 }, (_, bin) =>
      countBelow(rows, rows[0] + bin / this.binsPerEnergy),
    );
  }

  private countBelow(energy: number): number {
    const { rows, below } = this;
    const bin = (energy - rows[0]) * this.binsPerEnergy;
    if (!(bin > 0)) return 0;
    let count = below[bin < below.length ? bin | 0 : below.length - 1];
    while (rows[count] < energy) count++;
    return count;
  }

  /** Chooses the rows between two energies for `add`, and says whether there are any. */
  open(low: number, high: number): boolean {
    const [first, end] = [this.countBelow(low), this.countBelow(high)];
    if (first >= end) return false;
    this.opened[first]++;
    this.opened[end]--;
    this.from = first * this.width;
    this.to = end * this.width;
    return true;
  }

  add(tensor: number, part: number, amount: number): void {
    this.differences[this.from + 2 * tensor + part] += amount;
    this.differences[this.to + 2 * tensor + part] -= amount;
  }

  /** Writes the sums to the end of `sums`, and starts again. A row that no interval held gets an exact zero. */
  flushTo(sums: Float64Array): void {
    const { differences, opened, width, length } = this;
    for (let row = 0, held = 0; row * width < length; row++) {
      held += opened[row];
      for (let at = row * width; at < (row + 1) * width && held > 0; at++) {
        sums[sums.length - length + at] = differences[at];
        differences[at + width] += differences[at];
      }
    }
    differences.fill(0);
    opened.fill(0);
  }
}
