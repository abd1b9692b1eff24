// The states of one batch of k-points, and the matrices that all formulas share.
import { type Batch, type Block, fourierSum, type FourierSum, type FourierTable } from '@hall/linalg/kernels';
import { KERNELS } from './kernels/index.js';

/** Where the operators lie among the channels of the table. Those of the formulas follow. */
export const CHANNEL = { hamiltonian: 0, velocity: 1, position: 4, curl: 7 } as const;

/** In eV. Closer to another pair, a model's noise makes Kramers partners differ, and both are computed. */
const LEAST_PAIR_GAP = 0.1;

/**
 * What divides the velocity, with Δ = E_m − E_n. `hall`: Δ² + Γ². `interband`: −iΔ (Δ² + Γ²)/Γ. Both leave out
 * degenerate groups, within which `intraband` divides by −2iΓ.
 */
export type Denominator = 'hall' | 'interband' | 'intraband';

/** The matrices that BandStates allocates, beside the channels. */
export const stateMatrices = (lean = false): number => (lean ? 4 : 26);

export interface StateSettings {
  readonly broadening: number;
  readonly degeneracy: number;
  /**
   * For the charge current alone, with one velocity for each k-point. Each matrix then takes the place of one
   * that is no longer needed, and there are no Kramers pairs and no perturbed states.
   */
  readonly lean?: boolean;
}

/**
 * Addresses of matrices; the plural ones are triples, for the x, y and z axes. Only the lowest `bands`, those
 * that any Fermi level fills, are computed. Column j belongs to band j·stride.
 */
export class BandStates {
  /** Equal within each degenerate group. */
  readonly energies: Block;
  /** |n⟩ in the Wannier basis. */
  kets = 0;
  /** v_a |n⟩ in the Wannier basis. */
  readonly velocityVectors: number;
  /** ⟨m| v_a |n⟩ */
  readonly velocities: Block;
  /** D_b = ⟨m| v_b |n⟩ over the denominator. */
  readonly responses: number;
  /** Three matrices that any step may overwrite. In a lean one they hold `responses` until then. */
  readonly scratch: number;
  bands = 0;
  /** 2 where one band of each Kramers pair stands for both, else 1. */
  stride = 1;
  columns = 0;
  /** Those of the velocity, which may go further. */
  rotatedColumns = 0;
  /** In eV: bands closer than this are one group. */
  degeneracy: number;
  /** Whether the velocity now includes the anomalous position. */
  withPosition = false;
  /** That of `responses`; absent until the velocity is in the eigenbasis. */
  denominator?: Denominator;
  /** All eigenvectors. */
  readonly vectors: Block;

  private readonly fourier: FourierSum;
  private readonly exactEnergies: Block;
  private readonly reduced: Block;
  private readonly evenVectors: Block;
  private readonly perturbed: number;
  private readonly currents: number;
  private hasPerturbed = false;
  private hasCurrents = false;

  constructor(
    readonly batch: Batch,
    table: FourierTable,
    private readonly settings: StateSettings,
  ) {
    this.degeneracy = settings.degeneracy;
    this.fourier = fourierSum(batch, table);
    this.energies = batch.workspace.allocate(batch.order * batch.lanes);
    this.exactEnergies = batch.workspace.allocate(batch.order * batch.lanes);
    this.vectors = batch.allocate(1);
    const { length } = this.vectors;
    const scratch = batch.allocate(3);
    const own = (count: number) => (settings.lean ? scratch : batch.allocate(count));
    this.scratch = scratch.address;
    this.reduced = scratch.part(0, length);
    this.velocityVectors = own(3).address;
    this.responses = own(3).address;
    this.velocities = settings.lean
      ? this.fourier.matrices.part(CHANNEL.velocity * length, 3 * length)
      : own(3);
    this.evenVectors = own(1);
    this.perturbed = own(3).address;
    this.currents = own(9).address;
  }

  /** The address of a channel's matrix in the Wannier basis. */
  channel(index: number): number {
    return this.fourier.matrices.address + index * this.batch.matrixBytes;
  }

  /** Solves H |n⟩ = E_n |n⟩ at `count` points. The velocity is then ∂H alone. */
  solveAt(points: Float64Array, first: number, count: number): void {
    const { batch, fourier, reduced, exactEnergies, energies } = this;
    fourier.evaluate(points, first, count);
    reduced.reals.set(fourier.matrices.reals.subarray(0, reduced.length));
    batch.diagonalise(reduced, exactEnergies, this.vectors);
    batch
      .kernels(KERNELS)
      .mergeDegenerate(batch.order, exactEnergies.address, energies.address, this.degeneracy);
    this.withPosition = false;
    this.denominator = undefined;
  }

  /** How many of the lowest bands reach down to an energy, in any lane from `first` to before `end`. */
  bandsUpTo(energy: number, end: number, first = 0): number {
    const { order, lanes } = this.batch;
    const energies = this.energies.reals;
    let bands = 0;
    for (let lane = first; lane < end; lane++) {
      while (bands < order && energies[bands * lanes + lane] <= energy) bands++;
    }
    return bands;
  }

  /**
   * Chooses the columns to compute, and `withNext` the velocity of the next group too. `mayPair` allows one for each pair,
   * if all `count` lanes hold only pairs.
   */
  select(bands: number, count: number, mayPair: boolean, withNext = false): void {
    const { order, lanes } = this.batch;
    const energies = this.energies.reals;
    let paired = mayPair && bands % 2 === 0;
    for (let at = 0; paired && at < bands * lanes; at += 2 * lanes) {
      for (let own = at; own < at + count; own++) {
        const above = at + 2 * lanes < order * lanes ? energies[own + 2 * lanes] : Infinity;
        paired &&= energies[own] === energies[own + lanes] && above - energies[own] > LEAST_PAIR_GAP;
      }
    }
    this.bands = bands;
    this.stride = paired ? 2 : 1;
    this.columns = bands / this.stride;
    let reached = bands;
    for (let lane = 0; withNext && bands < order && lane < count; lane++)
      reached = Math.max(reached, this.bandsUpTo(energies[bands * lanes + lane], lane + 1, lane));
    this.rotatedColumns = Math.ceil(reached / this.stride);
    this.kets = (paired ? this.evenVectors : this.vectors).address;
    const length = 2 * order * lanes;
    for (let j = 0; paired && j < this.rotatedColumns; j++) {
      this.evenVectors.reals.set(
        this.vectors.reals.subarray(2 * j * length, (2 * j + 1) * length),
        j * length,
      );
    }
  }

  /** v_a = ∂_a H − i [A_a, H] */
  includePosition(): void {
    const { batch, scratch } = this;
    for (let axis = 0; axis < 3; axis++) {
      const position = this.channel(CHANNEL.position + axis);
      batch.multiply.adjoint(batch.order, 1, position, 0, this.channel(CHANNEL.hamiltonian), 0, scratch);
      batch.kernels(KERNELS).addCommutator(batch.order, scratch, this.channel(CHANNEL.velocity + axis));
    }
    this.withPosition = true;
    this.denominator = undefined;
  }

  /** out_a = O_a |n⟩ for the triple of channels from `first`. */
  applyChannels(first: number, out: number, columns = this.columns): void {
    const { batch } = this;
    batch.multiply.adjoint(columns, 3, this.channel(first), batch.matrixBytes, this.kets, 0, out);
  }

  /** Brings the velocity to the eigenbasis. */
  rotateVelocity(): void {
    const { batch, rotatedColumns: columns, velocityVectors, energies, responses } = this;
    const { multiply } = batch;
    const kernels = batch.kernels(KERNELS);
    const velocities = this.velocities.address;
    const isWhole = this.stride === 1;
    this.applyChannels(CHANNEL.velocity, velocityVectors, columns);
    multiply[isWhole ? 'hermitian' : 'adjoint'](
      columns,
      3,
      this.vectors.address,
      0,
      velocityVectors,
      batch.matrixBytes,
      velocities,
    );
    const divide = isWhole ? kernels.divideByGaps : kernels.divideEvenBandsByGaps;
    divide(batch.order, this.columns, energies.address, velocities, responses, this.settings.broadening ** 2);
    this.denominator = 'hall';
    this.hasPerturbed = this.hasCurrents = false;
  }

  /** Does what is still missing. The position cannot be taken out again, and only `hall` allows a stride. */
  respond(withPosition: boolean, denominator: Denominator): void {
    if (withPosition && !this.withPosition) this.includePosition();
    if (this.denominator === denominator) return;
    if (!this.denominator || denominator === 'hall') this.rotateVelocity();
    if (denominator === 'hall') return;
    const { batch, columns, energies, velocities, responses } = this;
    const gamma = this.settings.broadening;
    const isBetween = denominator === 'interband';
    // prettier-ignore
    batch.kernels(KERNELS).weighByGaps(batch.order, columns, energies.address, velocities.address, responses,
      1 / gamma, isBetween ? gamma : Infinity, isBetween ? 0 : 0.5 / gamma);
    this.denominator = denominator;
    this.hasPerturbed = this.hasCurrents = false;
  }

  /** |w_b⟩ = Σ_m |m⟩ (D_b)_mn in the Wannier basis. */
  perturbedStates(): number {
    const { batch, columns, perturbed } = this;
    if (!this.hasPerturbed)
      batch.multiply.plain(columns, 3, this.vectors.address, 0, this.responses, batch.matrixBytes, perturbed);
    this.hasPerturbed = true;
    return perturbed;
  }

  /** The nine v_a |w_b⟩. With them, a current {v_a, O}/2 costs no product of its own where O is sparse. */
  perturbedCurrents(): number {
    const { batch, columns, currents } = this;
    const step = batch.matrixBytes;
    for (let a = 0; a < 3 && !this.hasCurrents; a++) {
      const velocity = this.channel(CHANNEL.velocity + a);
      batch.multiply.adjoint(columns, 3, velocity, 0, this.perturbedStates(), step, currents + 3 * a * step);
    }
    this.hasCurrents = true;
    return currents;
  }
}
