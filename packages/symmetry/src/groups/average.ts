// Positions and moments averaged over a space group, which projects them on those that have the group.
import { type Mat3, type Structure, toCartesian, toReduced, type Vec3, vec3 } from '@hall/core';
import { mean, minus, plus } from '@hall/core/math';
import { CLOSEST_APPROACH } from '../check-structure.js';
import { applyOperation, type SpaceOperation } from '../operation.js';
import { SiteFinder } from '../site-finder.js';
import { momentAction } from '../tensor-action.js';
import type { SpaceGroupCell } from './cells.js';

/** An atom and its image may each be off by the tolerance, and so may the origin. */
export const searchRadius = (tolerance: number): number => CLOSEST_APPROACH + 4 * tolerance;

/**
 * Atoms that a translation brings within this distance, in Å, are one site. The parts of a split site can be nearer
 * to each other than the search radius, and must stay apart.
 */
export function sameSiteRadius({ lattice, atoms }: Structure, tolerance: number): number {
  let closest = 2 * searchRadius(tolerance);
  const finder = new SiteFinder(lattice, closest);
  for (const { position } of atoms) {
    closest = Math.min(closest, finder.find(position)?.distance ?? closest);
    finder.add(position);
  }
  return closest / 2;
}

const recast = (position: Vec3, from: Mat3, to: Mat3): Vec3 => toReduced(toCartesian(position, from), to);

/**
 * The mean of what the operations of a primitive cell bring to each atom. `valueOf` gives an atom's vector and
 * `imageOf` the transformed vector, where `cell` leads from the atom's site to the atom, or to the image.
 */
function average(
  structure: Structure,
  points: readonly Vec3[],
  { lattice, operations }: SpaceGroupCell,
  tolerance: number,
  valueOf: (atom: number, cell: Vec3) => Vec3,
  imageOf: (operation: SpaceOperation) => (value: Vec3, cell: Vec3) => Vec3,
): { value: Vec3; cell: Vec3 }[] {
  const finder = new SiteFinder(lattice, searchRadius(tolerance));
  const sameSite = sameSiteRadius(structure, tolerance);
  const sites: { point: Vec3; values: Vec3[]; images: Vec3[] }[] = [];
  const places = points.map((point, atom) => {
    const match = finder.find(point);
    const { index, cell } =
      match && match.distance <= sameSite ? match : { index: finder.add(point), cell: vec3(() => 0) };
    (sites[index] ??= { point, values: [], images: [] }).values.push(valueOf(atom, cell));
    return { index, cell };
  });
  const values = sites.map((site) => mean(site.values));
  for (const operation of operations) {
    const transform = imageOf(operation);
    sites.forEach(({ point }, site) => {
      const { index, cell } = finder.find(applyOperation(operation, point))!;
      sites[index].images.push(transform(values[site], cell));
    });
  }
  const means = sites.map(({ images }) => mean(images));
  return places.map(({ index, cell }) => ({ value: means[index], cell }));
}

/**
 * The Cartesian steps, least in their sum of squares, that give the atoms this group about some origin.
 * The group's own origin takes the step `drift`.
 */
export function stepsToSymmetry(
  { lattice, atoms }: Structure,
  group: SpaceGroupCell,
  tolerance: number,
): { steps: Vec3[]; drift: Vec3 } {
  const points = atoms.map(({ position }) => recast(position, lattice, group.lattice));
  const steps = average(
    { lattice, atoms },
    points,
    group,
    tolerance,
    (atom, cell) => minus(points[atom], cell),
    (operation) => (point, cell) => minus(applyOperation(operation, point), cell),
  ).map(({ value, cell }, atom) => toCartesian(minus(plus(value, cell), points[atom]), group.lattice));
  const drift = minus([0, 0, 0], mean(steps));
  return { steps: steps.map((step) => plus(step, drift)), drift };
}

/** The mean of θ det(R) R m over a magnetic group. */
export function symmetricMoments(
  { lattice, atoms, moments = [] }: Structure,
  group: SpaceGroupCell,
  tolerance: number,
): Vec3[] {
  return average(
    { lattice, atoms },
    atoms.map(({ position }) => recast(position, lattice, group.lattice)),
    group,
    tolerance,
    (atom) => moments[atom],
    (operation) => momentAction(operation, group.lattice),
  ).map(({ value }) => value);
}
