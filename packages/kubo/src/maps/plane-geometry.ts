// Finds the plane that the options name, and a Cartesian frame in it.
import {
  type BlochModel,
  cross,
  dot,
  InputError,
  type Mat3,
  norm,
  reciprocalLattice,
  toCartesian,
  toReduced,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellsWithin, isWhole, minus, plus, rounded, scaled } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { zoneLattice } from '../sheet.js';
import { ANGLE, dominantAxis, unitVector, upwardNormal } from './axes.js';
import type { PlaneChoice } from './options.js';
import type { Plane } from './types.js';
import { zoneOutlines } from './zone-outlines.js';

const unit = (v: Vec3): Vec3 => vec3((axis) => v[axis] / norm(v) + 0);

/** For k_z the axes are k_x and k_y, and so on in cyclic order. A slanting plane starts with `preferred`. */
function frameOf(normal: Vec3, preferred?: Vec3): Mat3 {
  const axis = dominantAxis(normal);
  const slants = norm(cross(normal, unitVector(axis))) > ANGLE;
  const seed = (slants && preferred) || unitVector((axis + 1) % 3);
  const first = unit(minus(seed, scaled(normal, dot(seed, normal))));
  return [first, unit(cross(normal, first)), normal];
}

/** The two shortest reciprocal lattice vectors across `normal`, if it has any with small indices. */
function latticeVectorsAcross(normal: Vec3, reciprocal: Mat3): [Vec3, Vec3] | undefined {
  const basis = shortestBasis(reciprocal);
  const within = cellsWithin(4)
    .reverse()
    .map((cell) => toCartesian(toCartesian(cell, basis), reciprocal))
    .filter((g) => Math.abs(dot(g, normal)) < ANGLE * norm(g))
    .sort((a, b) => norm(a) - norm(b));
  const second = within.find((g) => dot(cross(unit(within[0]), unit(g)), normal) > 0.01);
  return second && [rounded(toReduced(within[0], reciprocal)), rounded(toReduced(second, reciprocal))];
}

function checkChoice(
  { normal, vectors, origin = [0, 0, 0], offset }: PlaneChoice,
  normalAxis?: number,
): void {
  if (vectors !== undefined) {
    if (normal !== undefined) throw new InputError('the plane has both a normal and vectors', 'Give one.');
    if (!(norm(cross(unit(vectors[0]), unit(vectors[1]))) > ANGLE))
      throw new InputError('the vectors span no plane', 'Give two that are not parallel.');
  }
  if (normalAxis === undefined) return;
  if (normal !== undefined || offset || [origin, ...(vectors ?? [])].some((v) => v[normalAxis] !== 0)) {
    throw new InputError(
      'the zone of a sheet has only one plane',
      `Leave out the normal and the offset, and keep coordinate ${normalAxis + 1} of the origin and vectors 0.`,
    );
  }
}

const chooseNormal = (normal: PlaneChoice['normal'] = 'z'): Vec3 =>
  typeof normal === 'string' ? unitVector('xyz'.indexOf(normal)) : unit(normal);

export function choosePlane(model: BlochModel, choice: PlaneChoice, normalAxis?: number): Plane {
  checkChoice(choice, normalAxis);
  const reciprocal = reciprocalLattice(zoneLattice(model, { normalAxis }));
  const inSheet = [0, 1, 2].filter((axis) => axis !== normalAxis).map(unitVector);
  const given =
    choice.vectors ?? (normalAxis === undefined ? undefined : ([inSheet[0], inSheet[1]] as const));
  const spans = given?.map((vector) => toCartesian(vector, reciprocal));
  const normal = spans ? upwardNormal(spans[0], spans[1]) : chooseNormal(choice.normal);
  const axes = frameOf(normal, spans?.[0]);
  const origin = plus(choice.origin ?? [0, 0, 0], toReduced(scaled(normal, choice.offset ?? 0), reciprocal));
  const offset = { unit: '1/Å', value: dot(toCartesian(origin, reciprocal), normal) + 0 };
  const vectors = given ?? latticeVectorsAcross(normal, reciprocal);
  if (vectors) return { origin, vectors, periodic: vectors.every((v) => isWhole(v, 1e-12)), axes, offset };

  // The plane never repeats, so it is a rectangle around the zone.
  const [outline] = zoneOutlines(reciprocal, axes, offset.value);
  const [low, high] = [Math.min, Math.max].map((end) => [0, 1].map((i) => end(...outline.map((p) => p[i]))));
  const margins = [0, 1].map((i) => 0.05 * (high[i] - low[i]));
  const reduced = (inFrame: Vec3) => toReduced(toCartesian(inFrame, axes), reciprocal);
  const side = (i: number) => reduced(scaled(unitVector(i), high[i] - low[i] + 2 * margins[i]));
  const corner = reduced([low[0] - margins[0], low[1] - margins[1], offset.value]);
  return { origin: corner, vectors: [side(0), side(1)], periodic: false, axes, offset };
}
