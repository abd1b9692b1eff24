// The ab initio mesh k = k₁ + n/N, in any order and with any shift k₁, and O(R) = (1/N) Σ_k exp(−2πi k·R) O(k).
import { dot, InputError, type Vec3, vec3 } from '@hall/core';
import { isWhole, minus, rounded } from '@hall/core/math';
import { ComplexMatrix, multiply } from '@hall/linalg';

/** In steps of the mesh. */
const ON_MESH = 1e-3;

/** The complex numbers that are transformed together, which stay in the cache. */
const PIECE = 4096;

/** One matrix for each slot of the mesh, in a row. Each is stored column by column, as `ComplexMatrix` is. */
export type MeshMatrices = Float64Array;

/** y_r = (1/N) Σ_n exp(−2πi n r/N) x_n, for numbers `stride` doubles apart, as products of matrices. */
function transformAxis(values: Float64Array, count: number, stride: number): void {
  const phases = new ComplexMatrix(count);
  for (let n = 0; n < count; n++) {
    for (let r = 0; r < count; r++) {
      const angle = (-2 * Math.PI * ((n * r) % count)) / count;
      phases.set(n, r, { re: Math.cos(angle) / count, im: Math.sin(angle) / count });
    }
  }
  const longest = 2 * Math.ceil(PIECE / count);
  const buffer = new Float64Array(longest * count);
  for (let block = 0; block < values.length; block += count * stride) {
    for (let at = block; at < block + stride; at += longest) {
      const length = Math.min(longest, block + stride - at);
      for (let n = 0; n < count; n++)
        buffer.set(values.subarray(at + n * stride, at + n * stride + length), n * length);
      const { data } = multiply(
        new ComplexMatrix(length / 2, count, buffer.subarray(0, length * count)),
        phases,
      );
      for (let r = 0; r < count; r++)
        values.set(data.subarray(r * length, (r + 1) * length), at + r * stride);
    }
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
    let stride = matrices.length;
    for (const count of this.counts) {
      stride /= count;
      if (count > 1) transformAxis(matrices, count, stride);
    }
    return matrices;
  }
}
