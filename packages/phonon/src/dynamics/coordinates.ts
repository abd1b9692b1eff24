import { toCartesian, type Vec3 } from '@hall/core';
import type { PhononModel } from '../model.js';

/** One row of the dynamical matrix: the motion of an atom along an axis. */
export interface Coordinate {
  readonly atom: number;
  readonly axis: number;
  /** Cartesian, in Å. */
  readonly place: Vec3;
  /** 1/√M */
  readonly lightness: number;
}

export const axesOf = ({ inPlane }: PhononModel): number => (inPlane ? 2 : 3);

export function coordinatesOf(model: PhononModel): Coordinate[] {
  return model.atoms.flatMap(({ position, mass }, atom) =>
    Array.from({ length: axesOf(model) }, (_, axis) => ({
      atom,
      axis,
      place: toCartesian(position, model.lattice),
      lightness: mass ** -0.5,
    })),
  );
}
