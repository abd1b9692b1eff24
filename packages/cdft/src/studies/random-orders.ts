// Random departures from a magnetic order.
import { InputError, norm, type Vec3 } from '@hall/core';
import { directionInCone, isCount, uniformNumbers, unit } from '@hall/core/internal';
import { targetsOf } from '../constraint/targets.js';
import { checkSystem, checkValue } from '../setup/check-system.js';
import type { DftSystem, MomentTarget, SpinConstraint } from '../types.js';
import { magneticAtoms, type MagnetOptions, targetAlong } from './magnets.js';
import { MAX_POINTS } from './scan.js';

export interface RandomOptions extends MagnetOptions {
  /** The order to depart from. By default the directions of the starting moments. */
  readonly constraint?: SpinConstraint;
  readonly count?: number;
  /** Each direction is drawn evenly from those within so many degrees of its own. */
  readonly cone?: number;
  /** 1 by default. A larger count adds to the same samples. */
  readonly seed?: number;
}

export const RANDOM_OPTIONS = ['atoms', 'size', 'constraint', 'count', 'cone', 'seed'];

/** A magnetic atom's direction and, if that is held, its size. */
export type Site = { readonly direction: Vec3; readonly size?: number } | null;

export function referenceOrder(
  system: DftSystem,
  options: Pick<RandomOptions, 'atoms' | 'size' | 'constraint'>,
): Site[] {
  const { constraint, size, atoms } = options;
  if (!constraint) {
    const magnetic = magneticAtoms(system, options);
    return system.atoms.map((_, atom) => {
      const moment = system.moments?.[atom];
      return magnetic.includes(atom)
        ? { direction: moment && norm(moment) > 0 ? unit(moment) : [0, 0, 1], size }
        : null;
    });
  }
  checkSystem(system);
  if (size !== undefined || atoms || constraint.penalty !== undefined)
    throw new InputError(
      'the targets already say which moments are held, and how',
      'Leave out the atoms, the size and the penalty.',
    );
  return targetsOf(constraint, system.atoms.length).map(({ axes, moment, direction }, atom) => {
    if (axes.length === 0) return null;
    if (direction) return { direction };
    if (axes.length === 3 && norm(moment) > 0) return { direction: unit(moment), size: norm(moment) };
    throw new InputError(
      `the target of atom ${atom + 1} has no direction to depart from`,
      'Give a whole moment or a direction.',
    );
  });
}

export const targetsFor = (order: readonly Site[]): MomentTarget[] =>
  order.map((site) => site && targetAlong(site.direction, site.size));

export function checkedUniform(count: number, cone: number, seed: number): () => number {
  checkValue(
    'the count',
    count,
    (value) => isCount(value) && value < MAX_POINTS,
    `Give a whole number from 1 to ${MAX_POINTS - 1}.`,
  );
  checkValue('the cone angle', cone, (angle) => angle >= 0 && angle <= 180, 'Give from 0 to 180 degrees.');
  checkValue('the seed', seed, (value) => value === value >>> 0, 'Give a whole number below 2³².');
  return uniformNumbers(seed);
}

export const tilted = (order: readonly Site[], cone: number, uniform: () => number): Site[] =>
  order.map((site) => site && { ...site, direction: directionInCone(site.direction, cone, uniform) });
