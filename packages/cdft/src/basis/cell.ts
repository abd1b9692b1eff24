import { determinant, type Mat3, reciprocalLattice, type Vec3 } from '@hall/core';

/** The crystal in bohr. */
export interface Cell {
  readonly lattice: Mat3;
  readonly reciprocal: Mat3;
  readonly volume: number;
  /** Reduced. */
  readonly positions: readonly Vec3[];
  /** Each atom's index in the list of species. */
  readonly kinds: readonly number[];
}

export function cellOf(lattice: Mat3, positions: readonly Vec3[], kinds: readonly number[]): Cell {
  const volume = Math.abs(determinant(lattice));
  return { lattice, reciprocal: reciprocalLattice(lattice), volume, positions, kinds };
}
