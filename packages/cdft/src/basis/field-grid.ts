// Real fields, such as densities and potentials: f(r) = Σ_G f_G exp(iG·r), with f_−G = f_G*.
import type { Vec3 } from '@hall/core';
import { dotProduct, meshSize } from '@hall/core/math';
import { BUNDLE, Bundles, SparseFft, wholeBundles, type Workspace } from '@hall/linalg/kernels';
import type { Cell } from './cell.js';
import { stickCount, type Waves } from './waves.js';

/** The values at the points (i/n₁, j/n₂, l/n₃), with i fastest. */
export type PointField = Float64Array;

/** The complex coefficients of one of each pair G and −G. */
export type WaveField = Float64Array;

export class FieldGrid {
  readonly points: number;
  /** Of one point, in bohr³. */
  readonly pointVolume: number;
  private readonly fft: SparseFft;
  private readonly bundle: Bundles;

  constructor(
    workspace: Workspace,
    readonly cell: Cell,
    readonly shape: Vec3,
    readonly waves: Waves,
  ) {
    this.points = meshSize(shape);
    this.pointVolume = cell.volume / this.points;
    this.fft = new SparseFft(workspace, shape, 1, stickCount(waves));
    this.fft.plan(waves.indices);
    this.bundle = Bundles.allocate(workspace, wholeBundles(waves.count), BUNDLE);
  }

  zeroWaves(): WaveField {
    return new Float64Array(2 * this.waves.count);
  }

  /** Up to eight at a time, as for the way back. */
  toPoints(fields: readonly WaveField[]): PointField[] {
    const { bundle, waves } = this;
    const results = fields.map(() => new Float64Array(this.points));
    fields.forEach((field, column) => {
      bundle.writeColumn(column, field, waves.count);
      bundle.block.reals[bundle.place(0, column)] /= 2;
    });
    const read = this.eachLane(results, (values, from, field, start, end) => {
      for (let at = start; at < end; at++, from += 2 * bundle.lanes) field[at] = 2 * values[from];
    });
    this.fft.sweep([bundle.address()], read, [], fields.length);
    return results;
  }

  /** What lies beyond the cutoff is dropped. */
  toWaves(fields: readonly PointField[]): WaveField[] {
    const { bundle, waves, fft } = this;
    const scale = 1 / this.points;
    const write = this.eachLane(fields, (values, to, field, start, end) => {
      for (let at = start; at < end; at++, to += 2 * bundle.lanes) values[to] = scale * field[at];
    });
    const fill = (z: number, first: number) => {
      fft.planes[0].reals.fill(0);
      write(z, first);
    };
    fft.sweep([], fill, [bundle.address()], fields.length);
    return fields.map((_, column) => bundle.readColumn(column, this.zeroWaves(), waves.count));
  }

  /** ∂f/∂r along a Cartesian axis, added to `sum`. */
  derivative(field: WaveField, axis: number, sum = this.zeroWaves()): WaveField {
    const { count, vectors } = this.waves;
    for (let g = 0; g < count; g++) {
      sum[2 * g] -= vectors[3 * g + axis] * field[2 * g + 1];
      sum[2 * g + 1] += vectors[3 * g + axis] * field[2 * g];
    }
    return sum;
  }

  /** ∫ a b d³r */
  waveIntegral(a: WaveField, b: WaveField): number {
    return this.cell.volume * (2 * dotProduct(a, b) - a[0] * b[0]);
  }

  pointIntegral(a: PointField, b: PointField): number {
    return this.pointVolume * dotProduct(a, b);
  }

  private eachLane(
    fields: readonly PointField[],
    copy: (plane: Float64Array, lane: number, field: PointField, start: number, end: number) => void,
  ): (z: number, first: number) => void {
    const area = this.shape[0] * this.shape[1];
    return (z, first) =>
      fields
        .slice(first, first + this.bundle.lanes)
        .forEach((field, lane) => copy(this.fft.planes[0].reals, lane, field, z * area, (z + 1) * area));
  }
}
