import type { Mat3, Note, Vec3 } from '@hall/core';
import type { RecordedPattern } from './texture/types.js';

/** A primitive cell and the places of its local spins. */
export interface MagneticCrystal {
  /** Rows in Å. */
  readonly lattice: Mat3;
  /** 2 for a sheet, which is periodic along the first two lattice vectors only. */
  readonly dimensions: 2 | 3;
  /** Reduced coordinates. */
  readonly sites: readonly Vec3[];
  /** The indices of the sites whose true spin is −s, in a ferrimagnet or an antiferromagnet. */
  readonly oppositeSites?: readonly number[];
}

/** The site with this index, in this cell. */
export interface SiteImage {
  readonly site: number;
  readonly cell: Vec3;
}

/** Unit spins on a crystal, periodic in a magnetic cell. Plain data. */
export interface SpinTexture extends MagneticCrystal {
  /** The magnetic cell, as rows of integers in terms of the lattice vectors. */
  readonly matrix: Mat3;
  /** The primitive cells that make it up, in the order of `supercell` of `@hall/wannier`. */
  readonly cells: readonly Vec3[];
  /** `spins[cell][site]` */
  readonly spins: readonly (readonly Vec3[])[];
  /** What the spins were made from. Absent for a function, and once they are turned, mirrored or reversed. */
  readonly pattern?: RecordedPattern;
  readonly notes: readonly Note[];
}

/** How far something reaches: so many cells to either side along each lattice vector, or a distance in Å. */
export type Reach = { readonly cells: Vec3 } | { readonly distance: number };
