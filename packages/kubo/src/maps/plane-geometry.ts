// Finds the plane that the options name, and a Cartesian frame in it.
import {
  cross,
  dot,
  InputError,
  norm,
  reciprocalLattice,
  toCartesian,
  toReduced,
  vec3,
  type BlochModel,
  type Mat3,
  type Vec3,
} from '@hall/core';
import { cellsWithin, isVec3, isWhole, largestSize, minus, plus, rounded, scaled } from '@hall/core/internal';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { zoneLattice } from '../sheet.js';
import type { Plane, PlaneChoice } from './types.js';
import { zoneOutlines } from './zone-outlines.js';

export const PLANE_OPTIONS = ['normal', 'vectors', 'origin', 'offset'] satisfies (keyof PlaneChoice)[];

/** Directions within this angle count as equal, since lattices are typed with five or six digits. */
const ANGLE = 1e-4;

/** Far beyond this, reduced coordinates lose the digits that set points apart. */
const FARTHEST = 1e3;

const unit = (v: Vec3): Vec3 => vec3((axis) => v[axis] / norm(v) + 0);
const isUsable = (v: unknown): v is Vec3 => isVec3(v) && norm(v) <= FARTHEST;
export const unitVector = (axis: number): Vec3 => vec3((other) => +(other === axis));

/** The axis of the largest component; the last of several that are equal. */
export function dominantAxis(v: Vec3): number {
  return v.findLastIndex((x) => Math.abs(x) >= (1 - ANGLE) * largestSize(v));
}

/** The unit normal of two vectors whose largest component is positive, whatever their order. */
function upwardNormal(a: Vec3, b: Vec3): Vec3 {
  const normal = cross(a, b);
  return unit(scaled(normal, Math.sign(normal[dominantAxis(normal)])));
}

export function sheetNormal({ lattice }: BlochModel, normalAxis: number): Vec3 {
  return upwardNormal(lattice[(normalAxis + 1) % 3], lattice[(normalAxis + 2) % 3]);
}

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
  if (!isUsable(origin) || !(typeof (offset ?? 0) === 'number' && Math.abs(offset ?? 0) <= FARTHEST)) {
    throw new InputError(
      'the origin or the offset of the plane is not usable',
      `Give three reduced coordinates for the one and a number in 1/Å for the other, up to ${FARTHEST}.`,
    );
  }
  if (vectors !== undefined) {
    if (normal !== undefined) throw new InputError('the plane has both a normal and vectors', 'Give one.');
    const isPair = Array.isArray(vectors) && vectors.length === 2 && vectors.every(isUsable);
    if (!isPair || !(norm(cross(unit(vectors[0]), unit(vectors[1]))) > ANGLE)) {
      throw new InputError(
        'the vectors span no plane',
        `Give two that are not parallel, each as three reduced coordinates up to ${FARTHEST}.`,
      );
    }
  }
  if (normalAxis === undefined) return;
  if (normal !== undefined || offset || [origin, ...(vectors ?? [])].some((v) => v[normalAxis] !== 0)) {
    throw new InputError(
      'the zone of a sheet has only one plane',
      `Leave out the normal and the offset, and keep coordinate ${normalAxis + 1} of the origin and vectors 0.`,
    );
  }
}

function chooseNormal(normal: PlaneChoice['normal'] = 'z'): Vec3 {
  const direction = typeof normal === 'string' ? unitVector(['x', 'y', 'z'].indexOf(normal)) : normal;
  if (isVec3(direction) && norm(direction) > 0 && norm(direction) < Infinity) return unit(direction);
  throw new InputError('the normal is not a direction', 'Give x, y, z, or three Cartesian components.');
}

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
