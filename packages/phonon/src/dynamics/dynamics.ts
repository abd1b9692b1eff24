import { type Batch, type Block, fourierSum, type FourierSum } from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import { DipoleSum } from './dipoles.js';
import type { DynamicsTable } from './table.js';

/** The dynamical matrices of one batch of q-points. Their derivatives are those with the atoms' own phases. */
export class Dynamics {
  /** D, and after it the three ∂D if the table has them. */
  readonly matrices: Block;
  private readonly fourier: FourierSum;
  private readonly dipoles?: DipoleSum;
  /** C and its derivatives, for Wang's term. */
  private readonly polar?: Block;

  constructor(
    private readonly batch: Batch,
    private readonly table: DynamicsTable,
  ) {
    this.fourier = fourierSum(batch, table.fourier);
    this.matrices = this.fourier.matrices;
    this.dipoles = table.dipoles && new DipoleSum(batch, table.dipoles);
    this.polar =
      table.dipoles && !table.dipoles.ewald ? batch.allocate(table.derivatives ? 4 : 1) : undefined;
  }

  /** The LO-TO term is that at `images`, which differ from the reduced `points` by whole numbers or nearly nothing. */
  solveAt(points: Float64Array, first: number, count: number, images = points): void {
    const { batch, polar, matrices } = this;
    const { derivatives } = this.table;
    this.fourier.evaluate(points, first, count);
    polar?.reals.fill(0);
    this.dipoles?.add(images, first, count, (polar ?? matrices).address, derivatives);
    if (!polar) return;
    const step = batch.matrixBytes;
    const weights = matrices.address + (derivatives ? 4 : 1) * step;
    for (let offset = 0; offset < (derivatives ? 4 : 1) * step; offset += step) {
      batch
        .kernels(KERNELS)
        .addElementProducts(batch.order, weights, polar.address + offset, matrices.address + offset);
      if (offset > 0)
        batch
          .kernels(KERNELS)
          .addElementProducts(batch.order, weights + offset, polar.address, matrices.address + offset);
    }
  }
}
