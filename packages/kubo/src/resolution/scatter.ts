// The variance from the levels that a band may reach within a point's cell: its Fermi surface, and small pockets.
import { aliasing, reachOf } from './aliasing.js';
import type { GaugedPoint, GaugePlan } from './gauged-point.js';
import { VARIANCE } from './row-errors.js';

/** The steps, of two widths each, in which a thermal tail is followed into a gap. */
const TAIL_STEPS = 8;

/** Beside the edge of a band, the part of a point's variance that lies beyond half its reach. */
const FAR_SHARE = 0.1;

function addVariance(
  point: GaugedPoint,
  group: number,
  { width, terms }: GaugePlan['weightings'][number],
  swing: number,
  variance: number,
): void {
  const { norms, rows } = point;
  const { energies, starts } = point.bands;
  const index = norms.indexOf(point.lane, starts[group + 1] - 1);
  // Opposite values cancel but for the levels between their bands.
  const gap = Math.min(
    energies[group + 1] - energies[group],
    group > 0 ? energies[group] - energies[group - 1] : Infinity,
  );
  const apart = Math.min(1, gap / swing) * (gap < 4 * width ? gap / (4 * width) : 1);
  // No cell holds more than a few quanta of flux, however high the peak that its point has hit.
  const most = ((2 * Math.PI) / point.size.area) ** 2;
  for (const { tensor, quantity, isInterband, coneSize } of terms) {
    const square = (norms.own(quantity, index) / norms.lengths[quantity]) * (isInterband ? apart : 1);
    rows.add(tensor, VARIANCE, variance * (coneSize > 0 ? Math.min(square, most) : square));
  }
}

/** `swing` is the change of the group's energy in one step of the mesh. */
export function addScatter(point: GaugedPoint, group: number, swing: number): void {
  const { rows } = point;
  const { energies, starts } = point.bands;
  const energy = energies[group];
  const [floor, ceiling] = [point.floors[starts[group]], point.ceilings[starts[group]]];
  // A point beyond an edge shows that the survey missed a pocket.
  const isWithin = floor <= energy && energy <= ceiling;
  for (const weighting of point.plan.weightings) {
    const { shape, width } = weighting;
    const reach = reachOf(width, swing);
    const low = isWithin ? floor - 2 * width : -Infinity;
    const high = isWithin ? ceiling + 2 * width : Infinity;
    const isAtEdge = energy - reach < low || energy + reach > high;
    if (!isAtEdge && !rows.open(energy - reach, energy + reach)) continue;
    const variance = (point.weight * point.orbit * aliasing(shape, width, swing)) / (2 * reach);
    if (!isAtEdge) {
      addVariance(point, group, weighting, swing, variance);
      continue;
    }
    const add = (from: number, to: number, share: number) =>
      rows.open(from, to) && addVariance(point, group, weighting, swing, share * variance);
    // A band flattens towards its edge, so the far part of the reach is unlikely.
    const near = reachOf(width, swing / 2);
    add(Math.max(energy - near, low), Math.min(energy + near, high), (1 - FAR_SHARE) * (reach / near));
    add(Math.max(energy - reach, low), Math.min(energy + reach, high), FAR_SHARE);
    for (let step = 1; step <= TAIL_STEPS && width > 0 && !shape.startsWith('gaussian'); step++) {
      const [from, to] = [2 * (step - 1) * width, 2 * step * width];
      const tail = (sign: number, edge: number) =>
        (sign * (edge - energy) < near ? 1 : FAR_SHARE) * Math.exp(-4 * step);
      if (energy - reach < low) add(low - to, low - from, tail(-1, low));
      if (energy + reach > high) add(high + from, high + to, tail(1, high));
    }
  }
}
