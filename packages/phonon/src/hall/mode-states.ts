// [Sun] Eq. 8 for one batch of q-points, as the Hermitian [[0, i√D], [−i√D, −2iA]] in the eigenbasis of D. Its 2n
// eigenvalues are the frequencies w, and the lower halves v of its unit eigenvectors give X = v† ∂D v in Eq. 18.
import type { Backend } from '@hall/linalg';
import { type Batch, type Block, createBatch, LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { Dynamics } from '../dynamics/dynamics.js';
import type { DynamicsTable } from '../dynamics/table.js';
import { unstableMode } from '../dynamics/unstable.js';
import { BROADENINGS } from '../kernels/gyroscopic.js';
import { KERNELS } from '../kernels/index.js';
import type { Coupling } from './coupling.js';

/** Against the highest ω²: below this a mode has no frequency. Modes closer than TIE, in natural units, are one. */
const [NO_STIFFNESS, TIE] = [1e-14, 1e-13];

/** Relative: frequencies this close differ by the noise of the force constants. */
const DEGENERATE = 1e-7;

/** The matrices of order n that ModeStates takes, with those of order 2n as four each. */
export const MODE_MATRICES = 51;

export class ModeStates {
  readonly batch: Batch;
  /** [mode][lane], ascending: n negative ones, then n positive. */
  readonly frequencies: Block;
  /** Ω as [mode][η][axis][lane], in Å². */
  readonly curvatures: Block;
  /** The eigenvectors of D, and those of order 2n in their basis. */
  readonly basis: Block;
  readonly vectors: Block;
  /** After `addCurvatures`: the triple X among the negative modes, and that among the positive. */
  readonly elements: readonly Block[];
  /** For each lane: whether the branch that a gap lifts is one of a degenerate pair, and so an arbitrary one. */
  readonly isAmbiguous: boolean[] = [];
  private readonly wide: Batch;
  private readonly dynamics: Dynamics;
  private readonly blocks: Record<
    'bare' | 'coupling' | 'matrix' | 'halves' | 'velocities' | 'applied' | 'etas',
    Block
  >;

  constructor(
    backend: Backend,
    table: DynamicsTable,
    private readonly coupling: Coupling,
  ) {
    const workspace = backend.createWorkspace();
    const { order } = table.fourier;
    const inLanes = 2 * order <= LARGEST_LANE_ORDER;
    const batch = (this.batch = createBatch(workspace, order, inLanes));
    const { lanes } = batch;
    this.wide = createBatch(workspace, 2 * order, inLanes);
    this.dynamics = new Dynamics(batch, table);
    this.frequencies = workspace.allocate(2 * order * lanes);
    this.curvatures = workspace.allocate(6 * BROADENINGS * order * lanes);
    this.basis = batch.allocate(1);
    this.vectors = this.wide.allocate(1);
    this.elements = [batch.allocate(3), batch.allocate(3)];
    this.blocks = {
      bare: workspace.allocate(order * lanes),
      coupling: batch.allocate(1),
      matrix: this.wide.allocate(1),
      halves: batch.allocate(2),
      velocities: batch.allocate(2),
      applied: batch.allocate(3),
      etas: workspace.allocate(BROADENINGS),
    };
    coupling.matrix.forEach((value, at) =>
      this.blocks.coupling.reals.fill(value, 2 * at * lanes, (2 * at + 1) * lanes),
    );
  }

  /** Refuses a point at which D is not positive definite, unless `mayBeFree` allows modes without a frequency. */
  solveAt(points: Float64Array, first: number, count: number, images = points, mayBeFree = false): void {
    const { batch, basis, dynamics } = this;
    const { order, lanes, multiply } = batch;
    const kernels = batch.kernels(KERNELS);
    const { bare, coupling, matrix, halves, applied } = this.blocks;
    dynamics.solveAt(points, first, count, images);
    batch.diagonalise(dynamics.matrices, bare, basis);
    const squares = bare.reals;
    for (let lane = 0; lane < count; lane++) {
      const least = NO_STIFFNESS * squares[(order - 1) * lanes + lane];
      if (squares[lane] > (mayBeFree ? -1e4 * least : least)) continue;
      throw unstableMode(squares[lane], images.subarray(3 * (first + lane), 3 * (first + lane + 1)));
    }
    for (let at = 0; at < order * lanes; at++) squares[at] = Math.sqrt(Math.max(squares[at], 0));
    const { gap } = this.coupling;
    for (let at = (gap?.branch ?? 0) * lanes; gap && at < (gap.branch + 1) * lanes; at++) {
      const isEqual = (other: number) => Math.abs(squares[other] - squares[at]) < DEGENERATE * squares[at];
      this.isAmbiguous[at % lanes] = squares[at] < gap.below && (isEqual(at - lanes) || isEqual(at + lanes));
      if (squares[at] < gap.below) squares[at] *= 1 + gap.fraction;
    }
    multiply.plain(order, 1, coupling.address, 0, basis.address, 0, applied.address);
    multiply.adjoint(order, 1, basis.address, 0, applied.address, 0, halves.address);
    kernels.gyroscopicMatrix(order, bare.address, halves.address, matrix.address);
    this.wide.diagonalise(matrix, this.frequencies, this.vectors);
  }

  /** Sets the broadenings, in natural units. */
  broaden(etas: readonly number[]): void {
    this.blocks.etas.reals.set(etas.map((eta) => eta * eta));
  }

  addCurvatures(): void {
    const { batch, elements, frequencies, curvatures } = this;
    const { order, lanes, multiply, matrixBytes: step } = batch;
    const kernels = batch.kernels(KERNELS);
    const { halves, velocities, applied, etas } = this.blocks;
    kernels.lowerHalves(order, this.vectors.address, halves.address);
    multiply.plain(order, 2, this.basis.address, 0, halves.address, step, velocities.address);
    curvatures.reals.fill(0);
    const valuesOf = (set: number) => frequencies.address + 8 * set * order * lanes;
    const sumsOf = (set: number) => curvatures.address + 24 * BROADENINGS * set * order * lanes;
    // Set 0 holds the negative modes, and set 1 the positive.
    for (let columns = 0; columns < 2; columns++) {
      multiply.adjoint(
        order,
        3,
        this.dynamics.matrices.address + step,
        step,
        velocities.address + columns * step,
        0,
        applied.address,
      );
      for (let rows = columns; rows < 2; rows++) {
        const product = multiply[rows === columns ? 'hermitian' : 'adjoint'];
        const { address } = elements[rows];
        product(order, 3, velocities.address + rows * step, 0, applied.address, step, address);
        // prettier-ignore
        kernels.addModeCurvature(order, +(rows === columns), address, valuesOf(rows), valuesOf(columns),
          sumsOf(rows), sumsOf(columns), etas.address, TIE);
      }
    }
  }
}
