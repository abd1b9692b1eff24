// Σ strength × Θ(ħω/k_B T) over modes, at every temperature and for each group of points.
import type { Batch, Block } from '@hall/linalg/kernels';
import { GROUPS } from '@hall/zone';
import { HBAR, K_B, NATURAL_FREQUENCY } from '../constants.js';
import { MODE_LENGTH } from '../kernels/bose.js';
import { BROADENINGS } from '../kernels/gyroscopic.js';
import { KERNELS } from '../kernels/index.js';

/** The natural unit of frequency in K. */
export const KELVINS = (HBAR * NATURAL_FREQUENCY) / K_B;

export class BoseSums {
  private readonly blocks: Record<'inverseTemperatures' | 'modes' | 'rows', Block>;
  private readonly rowLength: number;
  private readonly groupLength: number;
  /** Σ strength, as [group][η][axis]. */
  private readonly plain = new Float64Array(GROUPS * 3 * BROADENINGS);
  private count = 0;

  /** `capacity` is the most modes between two calls of `flush`. */
  constructor(
    private readonly batch: Batch,
    temperatures: readonly number[],
    capacity: number,
  ) {
    const { workspace, order } = batch;
    this.rowLength = workspace.lanes * Math.ceil(temperatures.length / workspace.lanes);
    this.groupLength = 3 * (BROADENINGS - 1 + order) * this.rowLength;
    const lengths = [this.rowLength, capacity * MODE_LENGTH, GROUPS * this.groupLength];
    const [inverseTemperatures, modes, rows] = lengths.map((length) => workspace.allocate(length));
    inverseTemperatures.reals
      .fill(1)
      .set(temperatures.map((temperature) => 1 / Math.max(temperature, 1e-100)));
    this.blocks = { inverseTemperatures, modes, rows };
  }

  /** The strengths of the modes, which `open` points into. */
  get strengths(): Float64Array {
    return this.blocks.modes.reals;
  }

  clear(): void {
    this.blocks.rows.reals.fill(0);
    this.plain.fill(0);
  }

  /** Starts a mode, and returns where its strengths go, as [η][axis]. Those of the first η count for the branch. */
  open(frequency: number, branch: number): number {
    const at = MODE_LENGTH * this.count++;
    const { strengths } = this;
    strengths[at] = KELVINS * Math.abs(frequency);
    strengths[at + MODE_LENGTH - 1] = branch;
    return at + 1;
  }

  flush(group: number): void {
    if (this.count === 0) return;
    const { inverseTemperatures, modes, rows } = this.blocks;
    const sums = rows.address + 8 * group * this.groupLength;
    const kernels = this.batch.workspace.kernels(KERNELS);

    kernels.addBoseWeighted(this.count, modes.address, 8 * this.rowLength, inverseTemperatures.address, sums);
    const { plain, strengths } = this;
    for (let at = 1; at < this.count * MODE_LENGTH; at += MODE_LENGTH)
      for (let s = 0; s < 3 * BROADENINGS; s++) plain[3 * BROADENINGS * group + s] += strengths[at + s];
    this.count = 0;
  }

  /** Σ strength × Θ(0), which vanishes over the whole zone but not on a mesh. */
  residue(group: number, eta: number, axis: number): number {
    return (Math.PI ** 2 / 3) * this.plain[(group * BROADENINGS + eta) * 3 + axis];
  }

  /** The rows are the totals at each further η, and then the branches. */
  read(group: number, row: number, axis: number, temperature: number): number {
    return this.blocks.rows.reals[group * this.groupLength + (3 * row + axis) * this.rowLength + temperature];
  }
}
