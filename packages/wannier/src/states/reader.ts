// Some bands of Bloch states in the kernels' memory, in the order of a mesh.
import {
  type BlochStates,
  BOHR,
  InputError,
  mat3,
  type Mat3,
  type PlaneWaveStates,
  reciprocalLattice,
  type Vec3,
} from '@hall/core';
import { isWhole, minus, rounded } from '@hall/core/math';
import type { Backend, ComplexMatrix } from '@hall/linalg';
import { type Resident, ResidentAlgebra } from '@hall/linalg/kernels';
import type { KMesh } from '../checkpoint/k-mesh.js';

/** Each point is read again for each of its neighbours, so states of this size are held. */
const RECENT_BYTES = 2 ** 28;

export interface PointStates {
  /** G as three integers each, for the k-point as the mesh has it. */
  readonly waves: Int32Array;
  readonly count: number;
  /** The rows of ↑, then those of ↓. Valid until the next point is loaded. */
  readonly matrix: Resident;
}

export class StateReader {
  readonly algebra: ResidentAlgebra;
  readonly spinors: number;
  /** In 1/bohr, the unit of the radial tables. */
  private readonly reciprocal: Mat3;
  private readonly sources: { point: number; fold: Vec3 }[];
  private readonly rooms = new Map<string, Resident>();
  /** The last that were read, oldest first. */
  private readonly recent = new Map<number, PlaneWaveStates>();
  private readonly sizes = new Map<string, number>();

  private leastReach = 0;

  /** `bands` are indices into those of the states. `file` names what gave the mesh. */
  constructor(
    readonly states: BlochStates,
    readonly mesh: KMesh,
    readonly bands: readonly number[],
    backend: Backend,
    file: string,
  ) {
    this.algebra = new ResidentAlgebra(backend);
    this.spinors = states.spin === 'spinors' ? 2 : 1;
    const reciprocal = reciprocalLattice(states.lattice);
    this.reciprocal = mat3((i, j) => BOHR * reciprocal[i][j]);
    const slotOf = (k: Vec3) =>
      mesh.slotOf(rounded(minus(k, mesh.shift).map((x, axis) => x * mesh.counts[axis]) as unknown as Vec3));
    const pointIn = new Map(states.kPoints.map((k, point) => [slotOf(k), point]));
    this.sources = mesh.kPoints.map((k, index) => {
      const point = pointIn.get(slotOf(k)) ?? 0;
      const fold = minus(k, states.kPoints[point]);
      if (isWhole(fold, 1e-5)) return { point, fold: rounded(fold) };
      throw new InputError(
        `k-point ${index + 1} is not among those of ${states.name}`,
        'Give the states that it was made from.',
        { file },
      );
    });
  }

  energies(): Float64Array[] {
    return this.sources.map(({ point }) =>
      Float64Array.from(this.bands, (band) => this.states.energies[point][band]),
    );
  }

  /** Scratch by name, which grows as needed. */
  room(name: string, rows: number, columns: number): Resident {
    if (!(rows * columns <= this.sizes.get(name)!)) {
      this.sizes.set(name, Math.ceil(1.2 * rows * columns));
      this.rooms.set(name, this.algebra.allocate(this.sizes.get(name)!, 1));
    }
    return this.rooms.get(name)!.reshaped(rows, columns);
  }

  async read(index: number): Promise<{ waves: Int32Array; coefficients: Float64Array }> {
    const { point, fold } = this.sources[index];
    const states = this.recent.get(point) ?? (await this.states.read(point));
    const { waves, coefficients } = states;
    this.recent.delete(point);
    this.recent.set(point, states);
    if (this.recent.size * coefficients.byteLength > RECENT_BYTES)
      this.recent.delete(this.recent.keys().next().value!);
    return { waves: fold.some(Boolean) ? waves.map((g, at) => g - fold[at % 3]) : waves, coefficients };
  }

  /** With a gauge, its columns take the place of the bands. */
  async load(index: number, gauge?: ComplexMatrix): Promise<PointStates> {
    const { waves, coefficients } = await this.read(index);
    const count = waves.length / 3;
    const length = 2 * this.spinors * count;
    const matrix = this.room('bands', this.spinors * count, this.bands.length);
    this.bands.forEach((band, column) =>
      matrix.data.set(coefficients.subarray(band * length, (band + 1) * length), column * length),
    );
    if (!gauge) return { waves, count, matrix };
    const held = this.room('gauge', gauge.rows, gauge.columns);
    held.data.set(gauge.data);
    return {
      waves,
      count,
      matrix: this.algebra.multiply(matrix, held, this.room('functions', matrix.rows, gauge.columns)),
    };
  }

  /** Cartesian q = k + G and |q|, in 1/bohr. */
  momenta(index: number, { waves, count }: PointStates): { vectors: Float64Array; lengths: Float64Array } {
    const [[a, b, c], k] = [this.reciprocal, this.mesh.kPoints[index]];
    const [vectors, lengths] = [new Float64Array(3 * count), new Float64Array(count)];
    for (let g = 0; g < count; g++) {
      for (let axis = 0; axis < 3; axis++) {
        const q =
          (waves[3 * g] + k[0]) * a[axis] +
          (waves[3 * g + 1] + k[1]) * b[axis] +
          (waves[3 * g + 2] + k[2]) * c[axis];
        vectors[3 * g + axis] = q;
        lengths[g] += q * q;
      }
      lengths[g] = Math.sqrt(lengths[g]);
    }
    return { vectors, lengths };
  }

  /** Sets the usual reach from the first point, so that no point's result depends on which others were computed. */
  async start(): Promise<PointStates> {
    const first = await this.load(0);
    this.leastReach = 1.2 * this.momenta(0, first).lengths.reduce((a, b) => Math.max(a, b), 1e-3);
    return first;
  }

  /** How far the radial tables have to go for these |q|. */
  reachFor(lengths: Float64Array): number {
    const longest = lengths.reduce((a, b) => Math.max(a, b));
    return (
      this.leastReach * 1.2 ** Math.max(0, Math.ceil(Math.log(longest / this.leastReach) / Math.log(1.2)))
    );
  }

  /** exp(−2πi (k + G)·site) for each wave. */
  phases(index: number, { waves, count }: PointStates, site: Vec3): Float64Array {
    const [phases, k] = [new Float64Array(2 * count), this.mesh.kPoints[index]];
    for (let g = 0; g < count; g++) {
      const angle =
        -2 *
        Math.PI *
        ((waves[3 * g] + k[0]) * site[0] +
          (waves[3 * g + 1] + k[1]) * site[1] +
          (waves[3 * g + 2] + k[2]) * site[2]);
      phases[2 * g] = Math.cos(angle);
      phases[2 * g + 1] = Math.sin(angle);
    }
    return phases;
  }
}
