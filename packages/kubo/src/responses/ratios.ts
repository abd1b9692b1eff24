// Hall angles and resistivities. Their errors are those of the conductivities, carried through to first order.
import { determinant, inverse, mat3, type Mat3, type Vec3 } from '@hall/core';
import { largestSize } from '@hall/core/math';
import type { Response } from '../types.js';

const MICRO = 1e6;

/** Against the largest component, a conductivity this small is rounding noise. */
const NOISE = 1e-12;

/** Below this, in S/cm or e²/h, nothing conducts. */
const NOTHING = 1e-9;

const sumOver = (term: (axis: number) => number) => term(0) + term(1) + term(2);

/** σ_ab / σ_bb for the nine components of charge, and twice that for the 27 of a moment in ħ/e. */
export function hallAngle(hall: Response<number[]>, longitudinal: Response<number[]>): Response<number[]> {
  const ratios = (of: (level: number, c: number, diagonal: number) => number) =>
    hall.value.map((tensor, level) => {
      const along = longitudinal.value[level];
      const least = Math.max(NOISE * largestSize(along), NOTHING);
      return tensor.map((_, c) => {
        const diagonal = 4 * (c % 3);
        if (!(along[diagonal] > least)) return NaN;
        return ((tensor.length === 9 ? 1 : 2) * of(level, c, diagonal)) / along[diagonal];
      });
    });
  return {
    unit: '1',
    value: ratios((level, c) => hall.value[level][c]),
    error: ratios((level, c, diagonal) => {
      const relative = longitudinal.error[level][diagonal] / longitudinal.value[level][diagonal];
      return Math.hypot(hall.error[level][c], relative * hall.value[level][c]);
    }),
  };
}

/** Where there is a `normal`, the inverse within the plane, which has no part along it. */
function invert(sigma: Mat3, normal: Vec3 = [0, 0, 0]): Mat3 {
  const across = mat3((a, b) => normal[a] * normal[b]);
  const within = (a: number, b: number) => +(a === b) - across[a][b];
  const planar = mat3((a, b) => sumOver((c) => sumOver((d) => within(a, c) * sigma[c][d] * within(d, b))));
  const size = largestSize(planar.flat());
  const whole = mat3((a, b) => planar[a][b] / size + across[a][b]);
  if (!(size > NOTHING && Math.abs(determinant(whole)) > NOISE)) return mat3(() => NaN);
  const inverted = inverse(whole);
  return mat3((a, b) => (inverted[a][b] - across[a][b]) / size + 0);
}

/** The inverse of the sum of the `parts`, which are in S/cm, or in e²/h for a sheet with this unit `normal`. */
export function resistivity(parts: readonly Response<number[]>[], normal?: Vec3): Response<Mat3> {
  const total = (kind: 'value' | 'error', level: number) =>
    mat3((a, b) => parts.reduce((sum, part) => sum + part[kind][level][3 * a + b], 0));
  const inverses = parts[0].value.map((_, level) => invert(total('value', level), normal));
  const factor = normal ? 1 : MICRO;
  return {
    unit: normal ? 'h/e²' : 'μΩ cm',
    value: inverses.map((rho) => mat3((a, b) => factor * rho[a][b])),
    // δρ = −ρ δσ ρ. The errors of σ_cd and σ_dc are not independent, so sizes add.
    error: inverses.map((rho, level) => {
      const error = total('error', level);
      return mat3(
        (a, b) => factor * sumOver((c) => sumOver((d) => Math.abs(rho[a][c] * error[c][d] * rho[d][b]))),
      );
    }),
  };
}
