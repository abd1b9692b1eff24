// seed.spn: ⟨m| σ_c |n⟩ between the ab initio bands of each k-point, for m ≤ n, with c running fastest.
import type { Source } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { dotProduct } from '@hall/core/math';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { openFields, parseFields } from '../files/fields.js';
import type { ReadLimits } from '../memory.js';
import { checkCounts, type Checkpoint } from './chk.js';

/** Σ_m |σ_mn|² is at most 1. Pseudo-wavefunctions without their augmentation can exceed that somewhat. */
const MAX_MEAN_SQUARE = 4;

export interface SpinStates {
  readonly file: string;
  /** `[point][c]`: S_c V(k), with S = σ/2. */
  readonly kets: readonly (readonly ComplexMatrix[])[];
}

function spinMatrix(triangle: Float64Array, bands: number, component: number): ComplexMatrix {
  const matrix = new ComplexMatrix(bands);
  const { data } = matrix;
  for (let n = 0, at = 2 * component; n < bands; n++) {
    for (let m = 0; m <= n; m++, at += 6) {
      data[2 * (n * bands + m)] = data[2 * (m * bands + n)] = triangle[at] / 2;
      data[2 * (n * bands + m) + 1] = triangle[at + 1] / 2;
      data[2 * (m * bands + n) + 1] = -triangle[at + 1] / 2;
    }
  }
  return matrix;
}

export async function readSpn(
  source: Source,
  checkpoint: Checkpoint,
  limits: ReadLimits,
): Promise<SpinStates> {
  return parseFields(await openFields(source, limits), async (fields) => {
    const [bands, points] = await fields.record('the counts', () => fields.integers(2));
    checkCounts(fields, { bands, points }, checkpoint);
    const kets: ComplexMatrix[][] = [];
    for (const gauge of checkpoint.gauge) {
      const what = `the spin of k-point ${kets.length + 1}`;
      const triangle = await fields.record(what, () => fields.complexes((3 * bands * (bands + 1)) / 2));
      if (squaredNorm(triangle) > MAX_MEAN_SQUARE * 3 * bands) {
        throw fields.error(`${what} is too large for Pauli matrices, so the file is damaged`, RESTORE_FILE);
      }
      kets.push([0, 1, 2].map((component) => multiply(spinMatrix(triangle, bands, component), gauge)));
    }
    return { file: source.name, kets };
  });
}

export const squaredNorm = (values: Float64Array): number => dotProduct(values, values);
