import type { Vec3 } from '@hall/core';
import type { Cell } from '../basis/cell.js';
import type { Sphere } from '../constraint/spheres.js';
import type { Species } from '../pseudo/species.js';

/** The orbitals of one k-point, and of one spin in a collinear run. */
export interface KBlock {
  readonly k: Vec3;
  /** The electrons that a full band adds to the cell. */
  readonly weight: number;
  /** +1 or −1 for a collinear spin, and 0 otherwise. */
  readonly spin: number;
}

/** Σ_I v_I·M_I, by the atoms for which v is not zero. */
export type MomentMode = readonly { readonly atom: number; readonly vector: Vec3 }[];

/** What every thread knows. Plain data. */
export interface OrbitalProblem {
  readonly cell: Cell;
  readonly species: readonly Species[];
  readonly grid: Vec3;
  readonly cutoff: number;
  readonly spinors: 1 | 2;
  /** The orbitals of a block, in whole bundles. The highest only help the others to converge. */
  readonly columns: number;
  readonly blocks: readonly KBlock[];
  /** What the loop on λ controls, and the sphere of each atom. */
  readonly modes: readonly MomentMode[];
  readonly spheres: readonly Sphere[];
  /** Whether a block that is stopped halfway gets its orbitals back, which takes the room of one more. */
  readonly isResumable?: boolean;
}
