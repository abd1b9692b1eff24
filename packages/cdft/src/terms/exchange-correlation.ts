// E = ∫ e d³r, with the core in n. A collinear e depends on n, m, |∇n|², |∇m|² and c = ∇n·∇m, and is even in (m, c).
// For a vector m, c is a vector in spin space too, and |∇m|² = Σ |∇m_a|². With θ the angle between m and c,
//
//   e = ½ (1 + cos θ) e(|m|, |c|) + ½ (1 − cos θ) e(|m|, −|c|).
//
// The part of e that is odd in c is m·c times a function of m² and c², so this is smooth where either passes through
// zero. It is invariant under spin rotations, and is the collinear e for θ = 0 or π.
import { addTo } from '@hall/core/math';
import type { FieldGrid, PointField, WaveField } from '../basis/field-grid.js';
import type { Functional } from '../types.js';
import { FUNCTIONALS, LocalEnergy, localEnergy } from './functionals.js';

const DENSITY_FLOOR = 1e-10;

/** Below this share of n, or of n^(8/3), rounding decides the direction of m or of c. */
const NO_DIRECTION = 1e-8;

export const hasGradient = (functional: Functional): boolean => FUNCTIONALS[functional].beta > 0;

export interface ExchangeCorrelation {
  readonly energy: number;
  /** V and the components of B, in V + σ·B. */
  readonly potential: PointField[];
}

/**
 * Returns Σ e, and replaces each field by the derivative of e by it, in Ry. `values` holds n and the components of
 * m, and `slopes` their gradients as [axis][field], or nothing. Ripples can make n negative, where e continues as an
 * odd function, as in pw.x.
 */
function differentiate(functional: Functional, values: PointField[], slopes: PointField[][]): number {
  const form = FUNCTIONALS[functional];
  const [local, flipped] = [new LocalEnergy(), new LocalEnergy()];
  const [density, count, axes] = [values[0], values.length, slopes.length];
  // m̂, ±ĉ on the side of m̂, and ∂E/∂c, each from index 1.
  const [mUnit, cUnit, byC] = [4, 4, 4].map((length) => new Float64Array(length));
  let sum = 0;
  for (let at = 0; at < density.length; at++) {
    const n = Math.max(Math.abs(density[at]), DENSITY_FLOOR);
    const sign = density[at] < 0 ? -1 : 1;
    let nSlope = 0;
    for (let a = 0; a < axes; a++) nSlope += slopes[a][0][at] ** 2;
    let m = 0;
    let c = 0;
    let product = 0;
    let mSlope = 0;
    for (let s = 1; s < count; s++) {
      let part = 0;
      for (let a = 0; a < axes; a++) {
        part += slopes[a][0][at] * slopes[a][s][at];
        mSlope += slopes[a][s][at] ** 2;
      }
      m += (mUnit[s] = values[s][at]) ** 2;
      c += (cUnit[s] = part) ** 2;
      product += part * mUnit[s];
    }
    m = Math.sqrt(m);
    c = product < 0 ? -Math.sqrt(c) : Math.sqrt(c);
    const hasM = m > NO_DIRECTION * n;
    const hasC = Math.abs(c) ** 3 > (NO_DIRECTION * n * n) ** 3 * n * n;
    // One that has no direction takes the other's.
    let across = 0;
    for (let s = 1; s < count; s++) {
      mUnit[s] = hasM ? mUnit[s] / m : hasC ? cUnit[s] / c : 0;
      cUnit[s] = hasC ? cUnit[s] / c : mUnit[s];
      across += (mUnit[s] - cUnit[s]) ** 2;
    }

    const zeta = Math.min(m / n, 1);
    const up = Math.max((nSlope + mSlope + 2 * c) / 4, 0);
    const down = Math.max((nSlope + mSlope - 2 * c) / 4, 0);
    localEnergy(form, n, zeta, up, down, nSlope, local);
    // (1 − cos θ)/2, and 2 ∂e/∂cos θ
    const share = across / 4;
    let byCosine = 0;
    if (count > 2 && share > 0) {
      localEnergy(form, n, zeta, down, up, nSlope, flipped);
      byCosine = sign * (local.value - flipped.value);
      local.value += share * (flipped.value - local.value);
      local.byUp += share * (flipped.byUp - local.byUp);
      local.byDown += share * (flipped.byDown - local.byDown);
      local.byUpGradient += share * (flipped.byDownGradient - local.byUpGradient);
      local.byDownGradient += share * (flipped.byUpGradient - local.byDownGradient);
      local.byGradient += share * (flipped.byGradient - local.byGradient);
    }
    sum += 2 * sign * local.value;

    // 4 ∂e/∂|∇m|² and 2 ∂e/∂c in hartree, which are the coefficients of the fluxes in Ry.
    const even = sign * (local.byUpGradient + local.byDownGradient);
    const odd = sign * (local.byUpGradient - local.byDownGradient);
    const cosine = 1 - 2 * share;
    density[at] = local.byUp + local.byDown;
    for (let s = 1; s < count; s++) {
      values[s][at] = (local.byUp - local.byDown) * mUnit[s];
      byC[s] = odd * cUnit[s];
      if (byCosine === 0) continue;
      values[s][at] += (byCosine * (cUnit[s] - cosine * mUnit[s])) / m;
      byC[s] += (byCosine * (mUnit[s] - cosine * cUnit[s])) / c;
    }
    for (let a = 0; a < axes; a++) {
      const slope = slopes[a];
      let flux = (even + 4 * sign * local.byGradient) * slope[0][at];
      for (let s = 1; s < count; s++) {
        flux += byC[s] * slope[s][at];
        slope[s][at] = even * slope[s][at] + byC[s] * slope[0][at];
      }
      slope[0][at] = flux;
    }
  }
  return sum;
}

/** `density` holds n and the components of m. */
export function exchangeCorrelation(
  grid: FieldGrid,
  functional: Functional,
  density: readonly WaveField[],
  core: WaveField,
): ExchangeCorrelation {
  const fields = [addTo(density[0].slice(), core), ...density.slice(1)];
  const axes = hasGradient(functional) ? [0, 1, 2] : [];
  const potential = grid.toPoints(fields);
  const slopes = axes.map((a) => grid.toPoints(fields.map((field) => grid.derivative(field, a))));
  const energy = grid.pointVolume * differentiate(functional, potential, slopes);
  if (axes.length > 0) {
    const divergences = fields.map(() => grid.zeroWaves());
    for (const a of axes)
      grid.toWaves(slopes[a]).forEach((flux, c) => grid.derivative(flux, a, divergences[c]));
    grid.toPoints(divergences).forEach((divergence, c) => addTo(potential[c], divergence, -1));
  }
  return { energy, potential };
}

/** |m| at each point, from n and the components of m. */
export const momentSize = ([density, ...moment]: readonly PointField[]): PointField =>
  density.map((_, at) => Math.sqrt(moment.reduce((sum, part) => sum + part[at] * part[at], 0)));
