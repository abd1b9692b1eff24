// The Berry flux of a narrow gap that a mesh steps over.
import { REACH, type Cone } from './cone.js';
import type { GaugedPoint } from './gauged-point.js';
import { MISSED, VARIANCE } from './row-errors.js';

/** In eV. Bands that come closer touch, and hold no curvature. */
export const LEAST_MASS = 2e-7;

/** Lines that cross a level point every way, and their flux is an upper bound. `npm run validate` checks this factor. */
const SPREAD = 24;

/** Brings the variance of one component to the scale of the other roughness. */
const STEERING = 5;

/** A gap is no longer narrow at this share of the cone's rise in one step. */
const NARROW = 0.15;

/** For the gap above a group. `cone` is overwritten. */
export function addCone(point: GaugedPoint, cone: Cone, group: number): void {
  const { bands, rows, norms, roughness } = point;
  const { area, count, dimensions } = point.size;
  const halfGap = (bands.energies[group + 1] - bands.energies[group]) / 2;
  bands.describeGap(group, cone);
  const { g } = cone;
  if (halfGap * halfGap > 2 * REACH * REACH * (g[0] + g[1] + g[2]) || !cone.locate(halfGap)) return;
  const { steep, shallow, tilt } = cone;
  const above = bands.starts[group + 1];
  const mass = Math.max(cone.mass, (point.floors[above] - point.ceilings[above - 1]) / 2);
  if (mass < LEAST_MASS) return;
  const gamma = point.broadening / 2;
  const core = Math.sqrt(mass * mass + gamma * gamma);
  if (core > 2 * steep) return;

  const unresolved = cone.unresolvedFlux(mass, gamma) / area;
  // Along a line of many cells, enough points hit a wide core for the sub-meshes to show the scatter.
  const coherence = Math.min(1, Math.sqrt((steep * shallow) / (dimensions > 2 ? count : 1)) / core);
  const curvature =
    (cone.mass * steep * shallow) / (2 * halfGap * (halfGap * halfGap + gamma * gamma) * area);
  const tip = bands.energies[group] + halfGap + cone.shift;
  const doubt = cone.doubt(count);
  const index = norms.indexOf(point.lane, above - 1);
  const length = Math.min(Math.max(1, (NARROW * steep) / cone.opening), count);
  const copies = Math.min(above - bands.starts[group], bands.starts[group + 2] - above);

  for (const { width, terms } of point.plan.weightings) {
    // At the level μ a cone keeps mass/|μ − tip| of its flux, and all within its gap. Smearing acts like |μ − tip|.
    const blur = Math.max(mass, 2 * width, gamma);
    let within = Math.max(blur + doubt, tilt / 2);
    let kept = ((mass / blur) * (blur + doubt)) / within;
    for (let isLast = false; !isLast; within *= 4) {
      isLast = within > steep;
      const next = isLast ? 0 : Math.min(kept, mass / (2 * within));
      if (kept > next && rows.open(tip - within, tip + within)) {
        // A line that stays at the level is missed as a whole. Those that only cross it err independently.
        const cells = dimensions > 2 ? Math.min((2 * within) / tilt, length) : count;
        const whole = cells / count;
        const linear = cone.share * (kept - next) * coherence;
        const square = (cone.share * (kept * kept - next * next) * (1 - whole) ** 2 * cells) / SPREAD;
        for (const { tensor, quantity, coneSize } of terms) {
          // Where the bands' true curvature is below the cone's, as in a pair that cancels, so is their flux.
          const size = Math.min(copies * coneSize, Math.sqrt(norms.filled(quantity, index)) / curvature) || 0;
          const amount = unresolved * size;
          rows.add(tensor, MISSED, point.weight * linear * whole * amount);
          rows.add(tensor, VARIANCE, point.weight * point.orbit * square * amount * amount);
          roughness[tensor] += (linear * linear + STEERING * square) * amount * amount;
        }
      }
      kept = next;
    }
  }
}
