import { InputError, reciprocalLattice, vec3, type Vec3 } from '@hall/core';
import { option } from '@hall/core/options';
import { z } from 'zod';
import { DYNAMICS_OPTIONS } from '../dynamics/matrices.js';
import type { PhononModel } from '../model.js';
import { FIELD_OPTIONS } from './coupling.js';

export const PLANE_OPTIONS = FIELD_OPTIONS.extend({
  axis: option.integer('the reciprocal vector that does not span the plane (default: 3)', { max: 3 }),
  offset: option.number('the reduced offset of the plane along that vector (default: 0)'),
  backend: DYNAMICS_OPTIONS.shape.backend,
});

export type PlaneOptions = Pick<z.input<typeof PLANE_OPTIONS>, 'axis' | 'offset'>;

export interface Plane {
  /** Cartesian, in 1/Å. */
  readonly spans: [Vec3, Vec3];
  /** The reduced point at these fractions of the spans. */
  place(s: number, t: number): Vec3;
}

export function planeOf({ lattice, dimensions }: PhononModel, { axis = 3, offset = 0 }: PlaneOptions): Plane {
  if (dimensions === 2 && (axis !== 3 || offset !== 0))
    throw new InputError('the zone of a sheet has only one plane', 'Leave out `axis` and `offset`.');
  const [first, second] = [axis % 3, (axis + 1) % 3];
  const reciprocal = reciprocalLattice(lattice);
  return {
    spans: [reciprocal[first], reciprocal[second]],
    place: (s, t) => vec3((i) => (i === first ? s : i === second ? t : offset)),
  };
}
