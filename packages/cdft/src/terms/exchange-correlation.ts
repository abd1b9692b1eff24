// E = ∫ e(n↑, n↓, ∇n↑, ∇n↓) d³r, with the spins taken along m at each point: n↑↓ = (n ± |m|)/2, core included.
// ∇|m| is evaluated as m̂·∇m. Unlike the transform of |m|, that has no kink where m passes through zero,
// so a nearly collinear state has nearly the collinear energy.
import { addTo, type FieldGrid, type PointField, type WaveField } from '../basis/field-grid.js';
import type { Functional } from '../types.js';
import { FUNCTIONALS, LocalEnergy, localEnergy } from './functionals.js';

const DENSITY_FLOOR = 1e-10;

export interface ExchangeCorrelation {
  readonly energy: number;
  /** V and the components of B, in V + σ·B. */
  readonly potential: PointField[];
}

/** Turns m into m̂, and returns |m|. */
function splitSize(moment: readonly PointField[], points: number): PointField {
  const sizes = new Float64Array(points);
  for (const part of moment) for (let at = 0; at < points; at++) sizes[at] += part[at] * part[at];
  for (let at = 0; at < points; at++) sizes[at] = Math.sqrt(sizes[at]);
  for (const part of moment)
    for (let at = 0; at < points; at++) part[at] = sizes[at] > 0 ? part[at] / sizes[at] : 0;
  return sizes;
}

/** Σ_a m̂_a f_a */
function along(direction: readonly PointField[], fields: readonly PointField[], points: number): PointField {
  const sum = new Float64Array(points);
  direction.forEach((unit, a) => {
    const field = fields[a];
    for (let at = 0; at < points; at++) sum[at] += unit[at] * field[at];
  });
  return sum;
}

function times(a: PointField, b: PointField): PointField {
  const product = new Float64Array(a.length);
  for (let at = 0; at < a.length; at++) product[at] = a[at] * b[at];
  return product;
}

/**
 * Returns Σ e, and replaces each argument by the derivative of e by it, in Ry. `slopes` holds ∇n and then ∇|m|,
 * or nothing. Ripples can make n negative, where e continues as an odd function, as in pw.x.
 */
function differentiate(
  functional: Functional,
  density: PointField,
  size: PointField,
  slopes: PointField[],
): number {
  const [form, local] = [FUNCTIONALS[functional], new LocalEnergy()];
  const axes = slopes.length / 2;
  let sum = 0;
  for (let at = 0; at < density.length; at++) {
    const n = Math.max(Math.abs(density[at]), DENSITY_FLOOR);
    const sign = density[at] < 0 ? -1 : 1;
    let up = 0;
    let down = 0;
    let both = 0;
    for (let a = 0; a < axes; a++) {
      const total = slopes[a][at];
      const spin = slopes[3 + a][at];
      up += ((total + spin) * (total + spin)) / 4;
      down += ((total - spin) * (total - spin)) / 4;
      both += total * total;
    }
    localEnergy(form, n, Math.min(size[at] / n, 1), up, down, both, local);
    sum += 2 * sign * local.value;
    density[at] = local.byUp + local.byDown;
    size[at] = local.byUp - local.byDown;
    for (let a = 0; a < axes; a++) {
      const upward = local.byUpGradient * (slopes[a][at] + slopes[3 + a][at]);
      const downward = local.byDownGradient * (slopes[a][at] - slopes[3 + a][at]);
      slopes[a][at] = sign * (upward + downward + 4 * local.byGradient * slopes[a][at]);
      slopes[3 + a][at] = sign * (upward - downward);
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
  const { points } = grid;
  const fields = [addTo(density[0].slice(), core), ...density.slice(1)];
  const [scalar, ...direction] = grid.toPoints(fields);
  const size = splitSize(direction, points);
  const axes = FUNCTIONALS[functional].beta > 0 ? [0, 1, 2] : [];
  const byAxis = <Item>(list: Item[]) =>
    axes.map((a) => list.slice(a * fields.length, (a + 1) * fields.length));
  const gradients = axes.length
    ? byAxis(grid.toPoints(axes.flatMap((a) => fields.map((f) => grid.derivative(f, a)))))
    : [];
  const slopes = [...gradients.map(([n]) => n), ...gradients.map(([, ...m]) => along(direction, m, points))];
  const energy = grid.pointVolume * differentiate(functional, scalar, size, slopes);
  if (axes.length > 0) {
    const fluxes = byAxis(
      grid.toWaves(axes.flatMap((a) => [slopes[a], ...direction.map((unit) => times(unit, slopes[3 + a]))])),
    );
    const [ofDensity, ...ofMoment] = grid.toPoints(
      fields.map((_, c) => axes.reduce((sum, a) => grid.derivative(fluxes[a][c], a, sum), grid.zeroWaves())),
    );
    addTo(scalar, ofDensity, -1);
    addTo(size, along(direction, ofMoment, points), -1);
  }
  return { energy, potential: [scalar, ...direction.map((unit) => times(unit, size))] };
}
