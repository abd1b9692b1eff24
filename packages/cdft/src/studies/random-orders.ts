// Random departures from a magnetic order.
import { InputError, norm, type Vec3 } from '@hall/core';
import { directionInCone, unit } from '@hall/core/math';
import { targetsOf } from '../constraint/targets.js';
import { checkSystem } from '../setup/check-system.js';
import type { DftSystem, MomentTarget } from '../types.js';
import { magneticAtoms, targetAlong } from './magnets.js';
import type { DataSetOptions } from './options.js';

/** A magnetic atom's direction and, if that is held, its size. */
export type Site = { readonly direction: Vec3; readonly size?: number } | null;

export function referenceOrder(
  system: DftSystem,
  options: Pick<DataSetOptions, 'atoms' | 'size' | 'constraint'>,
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

export const tilted = (order: readonly Site[], cone: number, uniform: () => number): Site[] =>
  order.map((site) => site && { ...site, direction: directionInCone(site.direction, cone, uniform) });
