import type { Mat3, Note, Vec3 } from '@hall/core';
import type { SpaceOperation, SymmetryGroup } from '../operation.js';

/**
 * `operations` refer to the cell as given, and count its centrings. A supercell may not be kept by every
 * rotation of the crystal; `primitive` has them all.
 */
export interface SpaceGroup extends SymmetryGroup<SpaceOperation> {
  /** The whole group, in a primitive cell that has the Cartesian frame and the origin of the structure. */
  readonly primitive: SymmetryGroup<SpaceOperation>;
}

/** The group of the atoms without their moments. No operation is primed. */
export interface ParentSpaceGroup extends SpaceGroup {
  /** From 1 to 230. */
  readonly number: number;
  /** Of the standard setting, such as `P6_3/mmc`. */
  readonly symbol: string;
  readonly pointGroup: string;
  /** The conventional cell of the standard setting and its origin, in Å in the structure's Cartesian frame. */
  readonly standardCell: { readonly lattice: Mat3; readonly origin: Vec3 };
}

export interface MagneticSpaceGroup extends SpaceGroup {
  /** The Belov-Neronova-Smirnova number, such as `15.90`. */
  readonly bns: string;
  /** The serial number, from 1 to 1651. */
  readonly uni: number;
  /** 1: no primed operation. 2: not magnetic. 3: primed rotations. 4: primed translations. */
  readonly type: 1 | 2 | 3 | 4;
}

/** It refers to a primitive cell of the magnetic order, so it is whole in any supercell. */
export interface MagneticPointGroup extends SymmetryGroup {
  readonly symbol: string;
}

export interface CrystalSymmetry {
  readonly parentSpaceGroup: ParentSpaceGroup;
  readonly magneticSpaceGroup: MagneticSpaceGroup;
  readonly magneticPointGroup: MagneticPointGroup;
  /** Whether the moments repeat with every translation of the parent group. */
  readonly kZero: boolean;
  /** The tolerances that were used. */
  readonly settings: { readonly tolerance: number; readonly momentTolerance: number };
  /** The structure's notes, and doubts about the tolerances. */
  readonly notes: readonly Note[];
}
