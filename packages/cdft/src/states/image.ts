// The image of states under an operation: ψ′(x) = U ψ(W⁻¹(x − t)), after −iσ_y K for time reversal.
import { type Mat3, type PlaneWaveStates, quaternionOf, type Vec3 } from '@hall/core';
import { cartesianRotation, reciprocalRotation } from '@hall/symmetry';
import type { OrbitalOperation } from './types.js';

/** The first row (a, b) of the matrix [[a, b], [−b*, a*]] that turns spinors, as four numbers. */
function spinRotation(operation: OrbitalOperation, lattice: Mat3): number[] {
  const [w, x, y, z] = quaternionOf(cartesianRotation(operation, lattice));
  return operation.timeReversal ? [-y, -x, -w, z] : [w, -z, -y, -x];
}

/** The operation takes the states' k-point to k′, and the result is given for the k-point k′ − `fold`. */
export function imageOf(
  { waves, coefficients }: PlaneWaveStates,
  operation: OrbitalOperation,
  fold: Vec3,
  lattice: Mat3,
  spinors: boolean,
): PlaneWaveStates {
  const [turn, count, { translation }] = [reciprocalRotation(operation), waves.length / 3, operation];
  const [images, phases] = [new Int32Array(waves.length), new Float64Array(2 * count)];
  for (let g = 0; g < count; g++) {
    let angle = 0;
    for (let i = 0; i < 3; i++) {
      images[3 * g + i] =
        Math.round(
          turn[i][0] * waves[3 * g] + turn[i][1] * waves[3 * g + 1] + turn[i][2] * waves[3 * g + 2],
        ) + fold[i];
      angle -= 2 * Math.PI * images[3 * g + i] * translation[i];
    }
    phases[2 * g] = angle ? Math.cos(angle) : 1;
    phases[2 * g + 1] = angle && Math.sin(angle);
  }
  const [sign, result] = [operation.timeReversal ? -1 : 1, new Float64Array(coefficients.length)];
  for (let at = 0; at < result.length;) {
    for (let g = 0; g < 2 * count; g += 2, at += 2) {
      const im = sign * coefficients[at + 1];
      result[at] = phases[g] * coefficients[at] - phases[g + 1] * im;
      result[at + 1] = phases[g] * im + phases[g + 1] * coefficients[at];
    }
  }
  if (spinors) {
    const [aRe, aIm, bRe, bIm] = spinRotation(operation, lattice);
    for (let start = 0; start < result.length; start += 4 * count) {
      for (let up = start, down = start + 2 * count; up < start + 2 * count; up += 2, down += 2) {
        const uRe = result[up];
        const uIm = result[up + 1];
        const dRe = result[down];
        const dIm = result[down + 1];
        result[up] = aRe * uRe - aIm * uIm + bRe * dRe - bIm * dIm;
        result[up + 1] = aRe * uIm + aIm * uRe + bRe * dIm + bIm * dRe;
        result[down] = aRe * dRe + aIm * dIm - bRe * uRe - bIm * uIm;
        result[down + 1] = aRe * dIm - aIm * dRe - bRe * uIm + bIm * uRe;
      }
    }
  }
  return { waves: images, coefficients: result };
}
