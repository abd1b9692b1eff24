// The eigenstates at points origin + s vectors[0] + t vectors[1] of a plane, one in each lane.
import { dot, reciprocalLattice, toCartesian, type BlochModel } from '@hall/core';
import {
  createBatch,
  fourierSum,
  type FourierSum,
  tabulate,
  type Batch,
  type Block,
} from '@hall/linalg/kernels';
import type { ZoneRunner } from '@hall/zone';
import { alignChannels, alignPlane, type AlignedPlane } from '../maps/aligned-axes.js';
import { checkMemory, kernelBytes, lanesFor } from '../maps/resources.js';
import type { Plane } from '../maps/types.js';

/** The eigenvectors, the two that `measureLinks` works in, and the lane buffers of a determinant. */
const WORKING_MATRICES = 4;

export class PlaneStates {
  readonly batch: Batch;
  /** [band][lane] */
  readonly energies: Block;
  /** The points to solve, for the caller to fill. */
  readonly s: Float64Array;
  readonly t: Float64Array;
  private readonly vectors: Block;
  private readonly fourier: FourierSum;
  private readonly points: Float64Array;
  /** v·τ for each of the plane's vectors v and each orbital's centre τ. */
  private readonly centrePhases: Float64Array[];
  private readonly fixedBytes: number;
  private readonly spare: Block[] = [];
  private aligned: AlignedPlane;

  constructor(
    model: BlochModel,
    plane: Plane,
    private readonly runner: ZoneRunner,
    firstRowPoints: number,
  ) {
    const order = model.centres.length;
    const lanes = lanesFor(runner, order);
    this.aligned = alignPlane(plane);
    const { geometry, channels } = alignChannels(
      model,
      [[{ operator: model.hamiltonian }]],
      this.aligned.basis,
    );
    this.fixedBytes = kernelBytes(order, lanes, channels, WORKING_MATRICES);
    checkMemory(this.fixedBytes + 2 * 16 * order ** 2 * firstRowPoints, runner);
    this.batch = createBatch(runner.backend.createWorkspace(), order);
    this.fourier = fourierSum(this.batch, tabulate(geometry, channels));
    this.energies = this.batch.workspace.allocate(order * lanes);
    this.vectors = this.batch.allocate(1);
    [this.s, this.t, this.points] = [1, 1, 3].map((length) => new Float64Array(length * lanes));
    const reciprocal = reciprocalLattice(model.lattice);
    this.centrePhases = plane.vectors.map((vector) =>
      Float64Array.from(model.centres, (centre) => dot(toCartesian(vector, reciprocal), centre)),
    );
  }

  /** Moves to a parallel plane with the same vectors. */
  setPlane(plane: Pick<Plane, 'origin' | 'vectors'>): void {
    this.aligned = alignPlane(plane);
  }

  solve(count: number): void {
    for (let lane = 0; lane < count; lane++)
      this.aligned.place(this.s[lane], this.t[lane], this.points, 3 * lane);
    this.fourier.evaluate(this.points, 0, count);
    this.batch.diagonalise(this.fourier.matrices, this.energies, this.vectors);
  }

  /**
   * Writes the periodic parts u_i = exp(−ik·τ_i) c_i of the lowest `bands`. With the centres in them, the flux
   * through a plaquette does not depend on the cell to which an orbital is assigned.
   */
  periodicParts(count: number, bands: number, target: Block): void {
    const { order, lanes } = this.batch;
    const [c, u] = [this.vectors.reals, target.reals];
    for (let i = 0; i < order; i++) {
      for (let lane = 0; lane < count; lane++) {
        const angle = this.s[lane] * this.centrePhases[0][i] + this.t[lane] * this.centrePhases[1][i];
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        for (let band = 0, at = 2 * i * lanes + lane; band < bands; band++, at += 2 * order * lanes) {
          u[at] = cos * c[at] + sin * c[at + lanes];
          u[at + lanes] = cos * c[at + lanes] - sin * c[at];
        }
      }
    }
  }

  /** At least `count` matrices, which every call shares. */
  matrices(count: number): readonly Block[] {
    checkMemory(this.fixedBytes + count * this.batch.matrixBytes, this.runner);
    while (this.spare.length < count) this.spare.push(this.batch.allocate(1));
    return this.spare;
  }
}
