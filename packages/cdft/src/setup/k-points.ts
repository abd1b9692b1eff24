// As in pw.x, each given point stands for its whole star under the point group of the lattice. So the sum has
// the symmetry of any order in that lattice, and orders of different symmetry are sampled alike.
import { info, InputError, type Mat3, type Note, type Vec3, vec3 } from '@hall/core';
import { meshSize, scaled } from '@hall/core/math';
import { irreducibleMesh, latticeGroup, reciprocalRotation } from '@hall/symmetry';
import type { KPoints } from '../types.js';
import { applied, type Group } from './symmetry.js';

export interface WeightedPoint {
  readonly k: Vec3;
  weight: number;
}

const MAX_POINTS = 1e6;

const folded = (k: Vec3): Vec3 => vec3((axis) => k[axis] - Math.ceil(k[axis] - 0.5 - 1e-9) + 0);

/** The odd offset keeps rational coordinates away from where they would round either way. */
const keyOf = (k: Vec3): string =>
  folded(k)
    .map((x) => Math.round(x * 1e6 + 0.1234))
    .join();

const distinct = (matrices: Mat3[]): Mat3[] => [...new Map(matrices.map((m) => [m.join(), m])).values()];

function givenPoints(given: KPoints, lattice: Mat3, expands: boolean, notes: Note[]): WeightedPoint[] {
  const operations = expands ? latticeGroup(lattice, 1e-5) : [];
  let listed: WeightedPoint[];
  if ('mesh' in given) {
    if (meshSize(given.mesh) > MAX_POINTS)
      throw new InputError(
        `the mesh ${given.mesh.join('×')} has more than a million k-points`,
        'Give a coarser one.',
      );
    const { kPoints, weights, invariant } = irreducibleMesh(operations, given.mesh, { shift: given.shift });
    if (!invariant)
      notes.push(
        info(
          'mesh-completed',
          "The k-mesh lacks the lattice's symmetry, so its images were added, as pw.x does.",
        ),
      );
    listed = kPoints.map((k, i) => ({ k, weight: weights[i] }));
  } else {
    const sum = given.weights?.reduce((a, b) => a + b) ?? given.points.length;
    listed = given.points
      .map((k, i) => ({ k, weight: (given.weights?.[i] ?? 1) / sum }))
      .filter(({ weight }) => weight > 0);
  }
  if (!expands) {
    notes.push(
      info(
        'no-symmetry',
        'Without symmetry the k-points count as they are given, so a list or a shifted mesh may sample the zone otherwise than with it.',
      ),
    );
    return listed;
  }
  const rotations = distinct(operations.map(reciprocalRotation));
  return listed.flatMap(({ k, weight }) =>
    rotations.map((rotation) => ({ k: applied(rotation, k), weight: weight / rotations.length })),
  );
}

/** The weights add up to 1. */
export function irreduciblePoints(
  given: KPoints,
  lattice: Mat3,
  group: Group,
  expands: boolean,
  notes: Note[],
): WeightedPoint[] {
  const rotations = distinct(group.operations.map(reciprocalRotation));
  const standsFor = new Map<string, WeightedPoint>();
  const points: WeightedPoint[] = [];
  for (const { k, weight } of givenPoints(given, lattice, expands, notes)) {
    if (!standsFor.has(keyOf(k))) {
      const point = { k: folded(k), weight: 0 };
      points.push(point);
      standsFor.set(keyOf(k), point);
      for (const image of rotations.map((rotation) => applied(rotation, k)))
        for (const sign of group.reversesK ? [1, -1] : [1]) standsFor.set(keyOf(scaled(image, sign)), point);
    }
    standsFor.get(keyOf(k))!.weight += weight;
  }
  return points;
}
