import type { Mat3, Note, Quantity, Vec3 } from '@hall/core';
import type { KernelSettings } from '../maps/types.js';

/** The first and the last band of a group, numbered from 1. */
export type BandRange = readonly [number, number];

/**
 * `converged`: an admissible mesh and one twice as fine agree. `unconverged`: `maxPoints` came first.
 * `touching`: the group touches another band. `metallic`: a band reaches the Fermi level.
 * `symmetrized`: the model had another integer before it was symmetrised.
 */
export type ChernStatus = 'converged' | 'unconverged' | 'touching' | 'metallic' | 'symmetrized';

export interface ChernGroup {
  /** [1, 0] if no band is filled. For a metal, the whole number nearest to its mean filling. */
  readonly bands: BandRange;
  /** Of the bands as they are in the model, without its spin degeneracy. Null unless it is converged. */
  readonly chern: number | null;
  readonly status: ChernStatus;
  /** The integer of the last mesh, if it is unconverged. It may be wrong. */
  readonly estimate?: number;
  /** For a sheet: −g C, which is σ_xy with these bands filled and z along the normal. */
  readonly conductance?: Quantity<number>;
  /** The lowest and the highest energy that was found. Absent if the group has no band. */
  readonly energies?: Quantity<readonly [number, number]>;
  /** The smallest direct gap to a band outside the group, and its reduced k-point. Absent if there is none. */
  readonly gap?: Quantity<number> & { readonly k: Vec3 };
  /** The plaquettes along each vector in the last, uneven mesh. Absent, like the next two, if there was none. */
  readonly mesh?: readonly [number, number];
  /** The largest Berry flux through one of them. */
  readonly largestFlux?: Quantity<number>;
  /** The smallest |det ⟨u_m(k)|u_n(k′)⟩| between neighbouring points. */
  readonly smallestOverlap?: number;
}

export interface ChernPlane {
  /** Reduced coordinates. */
  readonly origin: Vec3;
  /** The component of k along the normal, in 1/Å. */
  readonly offset: Quantity<number>;
  readonly groups: ChernGroup[];
}

/** Plain data: `JSON.stringify` gives the document that `hall chern --json` prints. */
export interface ChernNumbers {
  readonly schema: 'hall/chern/1';
  /** The reciprocal lattice vectors that span each plane, in reduced coordinates. */
  readonly vectors: readonly [Vec3, Vec3];
  /** The Cartesian unit vector along which the flux is counted. */
  readonly normal: Vec3;
  /** The distance after which planes repeat, in 1/Å. Absent for a sheet. */
  readonly period?: Quantity<number>;
  /** Present for the filled bands. */
  readonly fermiEnergy?: Quantity<number>;
  readonly planes: ChernPlane[];
  readonly conventions: { readonly sign: string; readonly frame: string; readonly lattice: Quantity<Mat3> };
  readonly settings: KernelSettings & {
    readonly groups: 'isolated' | 'filled' | readonly BandRange[];
    readonly mesh: readonly [number, number];
    readonly maxPoints: number;
  };
  readonly notes: readonly Note[];
  readonly timing: { readonly kPoints: number; readonly seconds: number };
}
