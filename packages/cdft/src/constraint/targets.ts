// Every kind of target as linear conditions: M·axis = target·axis, for some orthonormal axes.
import { checkNames, cross, dot, InputError, norm, type Vec3, vec3 } from '@hall/core';
import { written } from '@hall/core/formats';
import { isVec3, minus, plus, scaled, total, unit } from '@hall/core/math';
import type { DftSystem, MomentTarget, SpinConstraint } from '../types.js';

/** In eV/μB². Far weaker ones already fail to converge, and stronger ones overflow. */
const LARGEST_PENALTY = 1e6;

export interface Target {
  readonly axes: readonly Vec3[];
  /** It has no part outside the axes. */
  readonly moment: Vec3;
  /** Where only this is held, a unit vector. */
  readonly direction?: Vec3;
}

export const ZERO: Vec3 = [0, 0, 0];
export const AXES: readonly Vec3[] = [0, 1, 2].map((i) => vec3((j) => Number(i === j)));
const FREE: Target = { axes: [], moment: ZERO };

/** Two unit vectors that are normal to a direction and to each other. */
function normalsOf(direction: Vec3): [Vec3, Vec3] {
  const first = unit(
    cross(
      direction,
      AXES.find((axis) => Math.abs(dot(axis, direction)) < 0.7)!,
    ),
  );
  return [first, cross(direction, first)];
}

function targetOf(given: MomentTarget, atom: number): Target {
  if (given === null) return FREE;
  if (
    Array.isArray(given) &&
    given.length === 3 &&
    given.every((x) => x === null || (typeof x === 'number' && Math.abs(x) < 1000))
  )
    return { axes: AXES.filter((_, i) => given[i] !== null), moment: vec3((i) => given[i] ?? 0) };
  const { direction, ...rest } = (given ?? {}) as { direction?: unknown };
  if (isVec3(direction) && norm(direction) > 0 && Object.keys(rest).length === 0)
    return { axes: normalsOf(unit(direction)), moment: ZERO, direction: unit(direction) };
  throw new InputError(
    `the target of atom ${atom + 1} is ${JSON.stringify(given)?.slice(0, 80)}`,
    'Give [x, y, z] in μB with null for a free component, { "direction": [x, y, z] }, or null.',
  );
}

export function targetsOf(constraint: SpinConstraint | undefined, atoms: number): Target[] {
  if (constraint === undefined) return Array<Target>(atoms).fill(FREE);
  const { moments, penalty } = constraint ?? {};
  if (!Array.isArray(moments) || moments.length !== atoms) {
    throw new InputError(
      Array.isArray(moments)
        ? `there are ${moments.length} targets for ${atoms} atoms`
        : 'there is no list of moments',
      'Give { "moments": [...] } with one entry for each atom, and null for those that are free.',
    );
  }
  checkNames(constraint, ['moments', 'penalty']);
  if (penalty !== undefined && !(Number.isFinite(penalty) && penalty > 0 && penalty <= LARGEST_PENALTY))
    throw new InputError(
      `the penalty is ${written(penalty)}`,
      `Give a positive number in eV/μB², up to ${LARGEST_PENALTY}.`,
    );
  return Array.from(moments, targetOf);
}

/** The part of a vector that a target holds. */
export const heldPart = ({ axes }: Target, vector: Vec3): Vec3 =>
  total(axes.map((axis) => scaled(axis, dot(axis, vector))));

/** M − M*, in what is held. */
export const missOf = (target: Target, moment: Vec3): Vec3 => minus(heldPart(target, moment), target.moment);

/** A moment that meets the target, with what is free taken from `moment`. A direction keeps the size, or `size`. */
export function meeting(target: Target, moment: Vec3, size: number): Vec3 {
  if (target.direction) return scaled(target.direction, norm(moment) > 0.05 ? norm(moment) : size);
  return plus(minus(moment, heldPart(target, moment)), target.moment);
}

/** Throws an `InputError` unless the constraint has a valid target for each atom. */
export function checkConstraint({ atoms }: Pick<DftSystem, 'atoms'>, constraint: SpinConstraint): void {
  targetsOf(constraint ?? null, atoms.length);
}
