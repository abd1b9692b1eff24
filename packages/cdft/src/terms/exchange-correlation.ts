// E = ∫ e(n↑, n↓, ∇n↑, ∇n↓) d³r, with the spins taken along m at each point: n↑↓ = (n ± |m|)/2, core included.
//
// Where m passes close to zero, ∇|m| = m̂·∇m has a kink that no grid resolves, and nearly collinear orders do not
// converge. So the part T of Σ|∇m_a|² that turns m is added to (∇|m|)², with a weight w = exp(−ζ²/ζ₀²) that is 1 only
// where the polarisation ζ vanishes. E is then smooth in m, and unchanged for collinear orders, which have T = 0.
import { addTo } from '@hall/core/internal';
import type { FieldGrid, PointField, WaveField } from '../basis/field-grid.js';
import type { Functional } from '../types.js';
import { FUNCTIONALS, LocalEnergy, localEnergy } from './functionals.js';

const DENSITY_FLOOR = 1e-10;

/** ζ₀ */
const WEAK_POLARISATION = 0.025;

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
  const [form, local] = [FUNCTIONALS[functional], new LocalEnergy()];
  const [density, count, axes] = [values[0], values.length, slopes.length];
  // m̂, from index 1; ∇|m|; and the part of ∂E/∂m that turns m.
  const [unit, sizeSlope, turning] = [4, 3, 4].map((length) => new Float64Array(length));
  let sum = 0;
  for (let at = 0; at < density.length; at++) {
    const n = Math.max(Math.abs(density[at]), DENSITY_FLOOR);
    const sign = density[at] < 0 ? -1 : 1;
    let size = 0;
    for (let c = 1; c < count; c++) size += values[c][at] * values[c][at];
    size = Math.sqrt(size);
    const perSize = size > 1e-8 * n ? 1 / size : 0;
    for (let c = 1; c < count; c++) unit[c] = values[c][at] * perSize;
    const zeta = Math.min(size / n, 1);

    // Σ (∇n + ∇|m|)², Σ (∇n − ∇|m|)², |∇n|² and T. The gradients of m keep only the part that turns it.
    let up = 0;
    let down = 0;
    let both = 0;
    let across = 0;
    for (let a = 0; a < axes; a++) {
      const slope = slopes[a];
      let along = 0;
      for (let c = 1; c < count; c++) along += unit[c] * slope[c][at];
      for (let c = 1; c < count; c++) across += (slope[c][at] -= along * unit[c]) ** 2;
      sizeSlope[a] = along;
      up += (slope[0][at] + along) ** 2;
      down += (slope[0][at] - along) ** 2;
      both += slope[0][at] ** 2;
    }
    const weight = across > 0 ? Math.exp(-((zeta / WEAK_POLARISATION) ** 2)) : 0;
    localEnergy(form, n, zeta, (up + weight * across) / 4, (down + weight * across) / 4, both, local);
    sum += 2 * sign * local.value;

    // 4 ∂e/∂(∇|m|)² and 2 ∂e/∂(∇n·∇|m|) in hartree, which are the coefficients of the fluxes in Ry.
    const even = sign * (local.byUpGradient + local.byDownGradient);
    const odd = sign * (local.byUpGradient - local.byDownGradient);
    for (let c = 1; c < count; c++) turning[c] = 0;
    for (let a = 0; a < axes; a++) {
      const slope = slopes[a];
      const flux = even * sizeSlope[a] + odd * slope[0][at];
      for (let c = 1; c < count; c++) {
        turning[c] += (flux - even * weight * sizeSlope[a]) * slope[c][at] * perSize;
        slope[c][at] = flux * unit[c] + even * weight * slope[c][at];
      }
      slope[0][at] = (even + 4 * sign * local.byGradient) * slope[0][at] + odd * sizeSlope[a];
    }
    const throughWeight = (-even * across * weight * zeta) / (WEAK_POLARISATION ** 2 * n);
    density[at] = local.byUp + local.byDown - zeta * throughWeight;
    for (let c = 1; c < count; c++)
      values[c][at] = (local.byUp - local.byDown + throughWeight) * unit[c] + turning[c];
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

/** The energy in pw.x's form, which takes |m| as a collinear magnetisation and differentiates it, kink and all. */
export function unroundedEnergy(
  grid: FieldGrid,
  functional: Functional,
  density: readonly WaveField[],
  core: WaveField,
): number {
  const total = addTo(density[0].slice(), core);
  const points = grid.toPoints([total, ...density.slice(1)]);
  const size = momentSize(points);
  const fields = [total, ...grid.toWaves([size])];
  const slopes = [0, 1, 2].map((a) => grid.toPoints(fields.map((field) => grid.derivative(field, a))));
  return grid.pointVolume * differentiate(functional, [points[0], size], slopes);
}
