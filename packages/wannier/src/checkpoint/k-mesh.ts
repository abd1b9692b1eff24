// The ab initio mesh k = k₁ + n/N, in any order and with any shift k₁, and O(R) = (1/N) Σ_k exp(−2πi k·R) O(k).
import { dot, InputError, type Vec3, vec3 } from '@hall/core';
import { isWhole, minus, rounded } from '@hall/core/internal';

/** In steps of the mesh. */
const ON_MESH = 1e-3;

/** One matrix for each slot of the mesh, in a row. Each is stored column by column, as `ComplexMatrix` is. */
export type MeshMatrices = Float64Array;

/** target += (re + i·im) × source, for `length` doubles from each start. */
export function addScaled(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  length: number,
  re: number,
  im: number,
): void {
  for (const end = from + length; from < end; from += 2, to += 2) {
    const x = source[from];
    const y = source[from + 1];
    target[to] += re * x - im * y;
    target[to + 1] += re * y + im * x;
  }
}

export class KMesh {
  /** The point of the mesh that is nearest to Γ. It is zero on a Γ-centred mesh. */
  readonly shift: Vec3;
  /** For each k-point, the whole numbers n of k = shift + n/N. */
  readonly steps: readonly Vec3[];

  constructor(
    readonly counts: Vec3,
    readonly kPoints: readonly Vec3[],
    file: string,
  ) {
    const scaled = kPoints.map((k) => vec3((axis) => k[axis] * counts[axis]));
    const offset = minus(scaled[0], rounded(scaled[0])).map((x) => (Math.abs(x) < ON_MESH ? 0 : x));
    const steps = scaled.map((k) => vec3((axis) => k[axis] - offset[axis]));
    this.shift = vec3((axis) => offset[axis] / counts[axis]);
    this.steps = steps.map(rounded);
    const sound =
      counts.every((count) => count > 0) &&
      counts[0] * counts[1] * counts[2] === kPoints.length &&
      steps.every((step) => isWhole(step, ON_MESH)) &&
      new Set(this.steps.map((step) => this.slotOf(step))).size === kPoints.length;
    if (sound) return;
    throw new InputError(
      `the ${kPoints.length} k-points do not form the mesh ${counts.join(' ')}`,
      'Run Wannier90 with every point of mp_grid, each given to six decimals or more.',
      { file },
    );
  }

  /** The slot of a k-point's steps, or of a cell, modulo the mesh. */
  slotOf(whole: Vec3): number {
    return this.counts.reduce(
      (slot, count, axis) => slot * count + (((whole[axis] % count) + count) % count),
      0,
    );
  }

  store(matrices: MeshMatrices, point: number, matrix: Float64Array): void {
    matrices.set(matrix, this.slotOf(this.steps[point]) * matrix.length);
  }

  /** O(R) is the matrix in the slot of R, after `transform`, times exp(i × this). */
  phaseOf(cell: Vec3): number {
    return -2 * Math.PI * dot(this.shift, cell);
  }

  /** From k-points to cells, in place and one axis at a time. */
  transform(matrices: MeshMatrices): MeshMatrices {
    const length = matrices.length / this.kPoints.length;
    let stride = matrices.length;
    for (const count of this.counts) {
      stride /= count;
      if (count === 1) continue;
      const angles = Array.from({ length: count }, (_, n) => (-2 * Math.PI * n) / count);
      const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
        Float64Array.from(angles, (x) => part(x) / count),
      );
      const line = new Float64Array(count * length);
      for (let block = 0; block < matrices.length; block += count * stride) {
        for (let start = block; start < block + stride; start += length) {
          line.fill(0);
          for (let r = 0; r < count; r++) {
            for (let n = 0; n < count; n++) {
              const turn = (n * r) % count;
              addScaled(line, r * length, matrices, start + n * stride, length, cosines[turn], sines[turn]);
            }
          }
          for (let r = 0; r < count; r++)
            matrices.set(line.subarray(r * length, (r + 1) * length), start + r * stride);
        }
      }
    }
    return matrices;
  }
}
