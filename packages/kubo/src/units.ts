import { type BlochModel, cross, determinant, E2_OVER_H, norm } from '@hall/core';
import type { ResponseName } from './options.js';
import type { Request } from './request.js';

const ANGSTROMS_PER_CM = 1e8;

/** A tolerance is relative to a response's size, or to this if it is smaller: zero has no relative error. */
const SMALLEST_SIZE = { 'S/cm': 100, 'e²/h': 0.1 };

/** The formulas give areas, in Å². */
export interface Units {
  /** (e²/ħ) g/V, or (e²/ħ) g/A for a sheet. */
  readonly factor: number;
  unit(response: ResponseName): string;
  /** The area that gives the smallest size. */
  readonly floor: number;
  /** The area that gives e²/h for each layer of cells, which is the natural size of a curvature. */
  readonly quantum: number;
}

export function unitsOf({ lattice, spinDegeneracy }: BlochModel, { normalAxis }: Request): Units {
  const volume = Math.abs(determinant(lattice));
  const isBulk = normalAxis === undefined;
  const area = isBulk
    ? volume ** (2 / 3)
    : norm(cross(lattice[(normalAxis + 1) % 3], lattice[(normalAxis + 2) % 3]));
  const factor = 2 * Math.PI * spinDegeneracy * (isBulk ? (E2_OVER_H * ANGSTROMS_PER_CM) / volume : 1 / area);
  const base = isBulk ? 'S/cm' : 'e²/h';
  return {
    factor,
    unit: (response) => (response === 'charge' ? base : `(ħ/e) ${base}`),
    floor: SMALLEST_SIZE[base] / factor,
    quantum: area / (2 * Math.PI),
  };
}
