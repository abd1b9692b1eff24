import type { Block } from '@hall/linalg/kernels';
import type { BandStates } from '../band-states.js';
import { KERNELS } from '../kernels/index.js';
import type { LevelSums } from '../level-sums.js';

/** The squared sizes of the band quantities in one batch. Sums over whole degenerate groups need no basis. */
export class BandNorms {
  /** [quantity][column][own, filled][lane] */
  private readonly block: Block;

  /** `lengths` holds the number of components of each quantity. */
  constructor(
    private readonly states: BandStates,
    private readonly sums: LevelSums,
    readonly lengths: readonly number[],
  ) {
    const { workspace, order, lanes } = states.batch;
    this.block = workspace.allocate(lengths.length * order * 2 * lanes);
  }

  update(): void {
    const { columns, stride, energies, batch } = this.states;
    const { order, lanes } = batch;
    const kernels = batch.kernels(KERNELS);
    let values = this.sums.values.address;
    this.lengths.forEach((length, quantity) => {
      const out = this.block.address + 16 * lanes * order * quantity;
      kernels.groupNorms(columns, stride, energies.address, values, this.sums.width, length, out);
      values += 8 * lanes * length;
    });
  }

  /** Where to read the group that ends with a band. */
  indexOf(lane: number, band: number): number {
    return 2 * this.states.batch.lanes * (band >> (this.states.stride - 1)) + lane;
  }

  /** |Σ X_n|² over that group. */
  own(quantity: number, index: number): number {
    const { order, lanes } = this.states.batch;
    return this.block.reals[2 * lanes * order * quantity + index];
  }

  /** The same over all bands up to it. */
  filled(quantity: number, index: number): number {
    return this.own(quantity, index + this.states.batch.lanes);
  }
}
