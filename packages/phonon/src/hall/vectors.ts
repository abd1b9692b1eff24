// The Hall vectors that are summed for one temperature: κ at each η, its parts, and then the error predicted for each.
import { largestSize } from '@hall/core/math';
import { BROADENINGS } from '../kernels/gyroscopic.js';

export const VECTORS = {
  acoustic: BROADENINGS,
  optical: BROADENINGS + 1,
  branches: BROADENINGS + 2,
} as const;

/** Without the predicted errors, which double it. */
export const vectorCount = (order: number): number => VECTORS.branches + order;

/** The prediction comes from a model of two branches, and is right to about this factor. */
const MARGIN = 1.5;

/**
 * The error of each vector is the largest of its scatter over the sub-meshes, its predicted error, and the scatter of
 * that. It takes the place of the predicted one. In the vector's own place stands what the tolerance judges: parts
 * cancel, so the error of one counts against the largest of its kind.
 */
export function finalErrors(
  { value, error }: { readonly value: Float64Array; readonly error: Float64Array },
  order: number,
): Float64Array {
  const count = vectorCount(order);
  const errors = new Float64Array(error.length);
  for (let row = 0; row < error.length; row += 6 * count) {
    const sizeOf = (first: number, end: number) =>
      largestSize(value.subarray(row + 3 * first, row + 3 * end));
    const [groups, branches] = [sizeOf(VECTORS.acoustic, VECTORS.branches), sizeOf(VECTORS.branches, count)];
    for (let vector = 0; vector < count; vector++) {
      const largest = vector < VECTORS.acoustic ? 0 : vector < VECTORS.branches ? groups : branches;
      const share = largest > 0 ? sizeOf(vector, vector + 1) / largest : 1;
      for (let at = row + 3 * vector; at < row + 3 * vector + 3; at++) {
        const predicted = at + 3 * count;
        errors[predicted] = Math.max(error[at], error[predicted], MARGIN * Math.abs(value[predicted]));
        errors[at] = share * errors[predicted];
      }
    }
  }
  return errors;
}
