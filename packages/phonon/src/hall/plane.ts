import { InputError, reciprocalLattice, vec3, type Vec3 } from '@hall/core';
import type { PhononModel } from '../model.js';

export interface PlaneOptions {
  /** Of a crystal: the reciprocal vector, 1 to 3, along which the plane is offset; 3 by default. The others span it. */
  readonly axis?: 1 | 2 | 3;
  /** Reduced; 0 by default. */
  readonly offset?: number;
}

export interface Plane {
  /** Cartesian, in 1/Å. */
  readonly spans: [Vec3, Vec3];
  /** The reduced point at these fractions of the spans. */
  place(s: number, t: number): Vec3;
}

export function planeOf({ lattice, dimensions }: PhononModel, { axis = 3, offset = 0 }: PlaneOptions): Plane {
  if (
    !(dimensions === 2 ? [3] : [1, 2, 3]).includes(axis) ||
    !Number.isFinite(offset) ||
    (dimensions === 2 && offset !== 0)
  )
    throw new InputError(
      'the plane is not usable',
      'Give an axis from 1 to 3 and a finite offset, or for a sheet neither.',
    );
  const [first, second] = [axis % 3, (axis + 1) % 3];
  const reciprocal = reciprocalLattice(lattice);
  return {
    spans: [reciprocal[first], reciprocal[second]],
    place: (s, t) => vec3((i) => (i === first ? s : i === second ? t : offset)),
  };
}
