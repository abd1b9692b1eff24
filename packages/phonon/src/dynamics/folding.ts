// Wang's term is not periodic in q, so each point of a mesh moves to its shortest images q + G, which share its weight.
import { dot, inverse, type Mat3, norm, reciprocalLattice, toCartesian, type Vec3 } from '@hall/core';
import { cellsWithin, unitMatrix } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import type { KPoints } from '@hall/zone';

/** Images whose |q|² differ by less than this share are equally short. Four digits of a lattice do less. */
export const TIE = 2e-4;

export interface Images {
  /** Those of the mesh, once for each image, and the images themselves. */
  readonly points: Float64Array;
  readonly images: Float64Array;
  readonly weights: readonly number[];
  /** The index of each one's point in the mesh. */
  readonly sources: readonly number[];
}

/** The function that gives the images of points. Γ has none. Without a `lattice`, any other point is its own. */
export function folding(lattice?: Mat3): (mesh: Pick<KPoints, 'k' | 'weights'>) => Images {
  const reciprocal = reciprocalLattice(lattice ?? unitMatrix());
  const short = shortestBasis(reciprocal);
  const toShort = inverse(short);
  const steps = (lattice ? cellsWithin(1) : [[0, 0, 0] as Vec3]).map((step) => toCartesian(step, short));
  const shifts = Float64Array.from(steps.flatMap((step) => toCartesian(step, reciprocal)));
  const squares = new Float64Array(steps.length);
  return ({ k, weights: given }) => {
    const [points, images, weights, sources]: number[][] = [[], [], [], []];
    for (let point = 0; point < given.length; point++) {
      const own: Vec3 = [k[3 * point], k[3 * point + 1], k[3 * point + 2]];
      const [a, b, c] = toCartesian(own, toShort);
      const near = toCartesian([a - Math.round(a), b - Math.round(b), c - Math.round(c)], short);
      const [x, y, z] = toCartesian(near, reciprocal);
      let least = Infinity;
      for (let at = 0; at < steps.length; at++)
        least = Math.min(
          least,
          (squares[at] =
            (x + shifts[3 * at]) ** 2 + (y + shifts[3 * at + 1]) ** 2 + (z + shifts[3 * at + 2]) ** 2),
        );
      if (least < 1e-24) continue;
      const first = weights.length;
      for (let at = 0; at < steps.length; at++) {
        if (squares[at] > least * (1 + TIE)) continue;
        points.push(own[0], own[1], own[2]);
        images.push(near[0] + steps[at][0], near[1] + steps[at][1], near[2] + steps[at][2]);
        weights.push(given[point]);
        sources.push(point);
      }
      for (let at = first; at < weights.length; at++) weights[at] /= weights.length - first;
    }
    return { points: Float64Array.from(points), images: Float64Array.from(images), weights, sources };
  };
}

/** Moves the reduced points that lie outside the first zone into it. Those on its surface stay. */
export function foldInPlace(k: Float64Array, lattice: Mat3): void {
  const reciprocal = reciprocalLattice(lattice);
  const short = shortestBasis(reciprocal);
  // q lies beyond the face of G if 2 q·G/|G|² exceeds 1.
  const faces = Float64Array.from(
    cellsWithin(1)
      .filter(norm)
      .flatMap((step) => {
        const wave = toCartesian(toCartesian(step, short), reciprocal);
        return reciprocal.map((row) => (2 * dot(row, wave)) / dot(wave, wave));
      }),
  );
  const outside: number[] = [];
  for (let at = 0; at < k.length; at += 3) {
    let farthest = 0;
    for (let face = 0; face < faces.length; face += 3)
      farthest = Math.max(
        farthest,
        k[at] * faces[face] + k[at + 1] * faces[face + 1] + k[at + 2] * faces[face + 2],
      );
    if (farthest > 1 + 1e-6) outside.push(at);
  }
  const points = Float64Array.from(outside.flatMap((at) => [k[at], k[at + 1], k[at + 2]]));
  const { images, sources } = folding(lattice)({ k: points, weights: new Float64Array(outside.length) });
  sources.forEach((source, at) => k.set(images.subarray(3 * at, 3 * at + 3), outside[source]));
}
