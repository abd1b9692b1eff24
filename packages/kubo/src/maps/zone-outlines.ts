// The polygons in which a plane cuts the Wigner-Seitz cells of the reciprocal lattice.
import { dot, type Mat3, norm, toCartesian, toReduced, vec3, type Vec3 } from '@hall/core';
import { cellsWithin, minus, plus, rounded } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import type { PlanePoint } from './types.js';

/** The part of a convex polygon where the linear function `excess` is not positive. */
function clip(polygon: PlanePoint[], excess: (point: PlanePoint) => number): PlanePoint[] {
  return polygon.flatMap((point, i) => {
    const next = polygon[(i + 1) % polygon.length];
    const [here, there] = [excess(point), excess(next)];
    const t = here / (here - there);
    const crossing: PlanePoint = [point[0] + t * (next[0] - point[0]), point[1] + t * (next[1] - point[1])];
    return [...(here <= 0 ? [point] : []), ...(here * there < 0 ? [crossing] : [])];
  });
}

/** The zone at the plane's point nearest to Γ, then the others that hold one of `visible`. */
export function zoneOutlines(
  reciprocal: Mat3,
  axes: Mat3,
  offset: number,
  visible: readonly PlanePoint[] = [],
): PlanePoint[][] {
  // Everything is in the frame of the plane.
  const [a, b, c] = shortestBasis(reciprocal).map((row) =>
    vec3((axis) => dot(toCartesian(row, reciprocal), axes[axis])),
  );
  const basis: Mat3 = [a, b, c];
  const steps = cellsWithin(1).map((cell) => toCartesian(cell, basis));
  const size = norm(a) + norm(b) + norm(c);

  function nearestCentre([x, y]: PlanePoint): Vec3 {
    const k: Vec3 = [x, y, offset];
    const guess = toCartesian(rounded(toReduced(k, basis)), basis);
    // Of two that are equally near, the one nearer to Γ wins.
    const cost = (centre: Vec3) => norm(minus(k, centre)) + 1e-9 * norm(centre);
    return steps.map((step) => plus(guess, step)).reduce((best, g) => (cost(g) < cost(best) ? g : best));
  }

  function outline(centre: Vec3): PlanePoint[] {
    let polygon = [0, 1, 2, 3].map((corner): PlanePoint => {
      const angle = (corner * Math.PI) / 2;
      return [centre[0] + 2 * size * Math.cos(angle), centre[1] + 2 * size * Math.sin(angle)];
    });
    for (const g of steps) {
      // The slack keeps a face that lies in the plane.
      polygon = clip(polygon, ([x, y]) => dot(minus([x, y, offset], centre), g) - (0.5 + 1e-8) * dot(g, g));
    }
    return polygon.filter(([x, y], i) => {
      const next = polygon[(i + 1) % polygon.length];
      return Math.hypot(next[0] - x, next[1] - y) > 1e-6 * size;
    });
  }

  const centres = [[0, 0] as const, ...visible].map(nearestCentre);
  const distinct = new Map(centres.map((centre) => [rounded(toReduced(centre, basis)).join(), centre]));
  return [...distinct.values()].map(outline).filter((polygon) => polygon.length > 2);
}
