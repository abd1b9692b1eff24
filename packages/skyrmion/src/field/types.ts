import type { Mat3, Note, Source, Vec3 } from '@hall/core';
import type { MagneticCrystal, SiteImage } from '../types.js';

/**
 * One term of the potential V(x) + σ·B(x) that the unit spins s add to the nonmagnetic crystal, in eV.
 * `exchange`: B_p = Σ_c J_pc s_c, with nine values for each point (c fastest), or B = J s with one.
 * `constant`: a V that depends on no spin, at the points that are nearest to `spin`. `pair`: V = K s·s′.
 */
export interface FieldTerm {
  readonly kind: 'exchange' | 'constant' | 'pair';
  readonly spin: SiteImage;
  /** The s′ of a pair. */
  readonly other?: SiteImage;
  /** Ascending indices i + n₁ (j + n₂ l) of the points (i/n₁, j/n₂, l/n₃) of the home cell. */
  readonly points: Uint32Array;
  readonly values: Float64Array;
}

/** [Chen] Eq. 9 on the real-space grid of the primitive cell. */
export interface FittedField extends MagneticCrystal {
  readonly grid: Vec3;
  readonly terms: readonly FieldTerm[];
  /** The mean size of each site's local spin, in μB. */
  readonly moments: readonly number[];
  /** Those of the DFT runs, in one primitive cell. */
  readonly valenceElectrons?: number;
  readonly notes: readonly Note[];
}

/** The size of a difference from DFT over all points of all runs. */
export interface Deviation {
  /** Both in eV. For B they measure the length of the difference. */
  readonly rms: number;
  readonly largest: number;
  /** The same over the rms and the largest value of what was fitted. */
  readonly relativeRms: number;
  readonly relativeLargest: number;
}

export interface FitErrors {
  /** Each run against the fit to all the others. */
  readonly leftOut: Deviation;
  readonly inSample: Deviation;
}

export interface FitQuality {
  readonly runs: number;
  readonly field: FitErrors;
  /** For V less the nonmagnetic potential. Absent if no potentials were given. */
  readonly potential?: FitErrors;
  /** The size of each site's local spin over all runs, in μB. */
  readonly moments: readonly { readonly least: number; readonly most: number; readonly deviation: number }[];
  /** Of the spheres that define the local spins, in Å. */
  readonly radius: number;
}

/** A periodic function on a grid. */
export interface ScalarGrid {
  /** What messages call it. */
  readonly name: string;
  /** Rows in Å. */
  readonly lattice: Mat3;
  /** The Cartesian place of the first value, in Å. */
  readonly origin: Vec3;
  /** n₁, n₂, n₃, without repeated far edges. */
  readonly shape: Vec3;
  /** At origin + (i/n₁, j/n₂, l/n₃), with index i + n₁ (j + n₂ l), in the unit of the file. */
  readonly values: Float64Array;
  /** The Cartesian places of the atoms that the file lists, in Å. */
  readonly atoms: readonly Vec3[];
}

/** A grid, or a cube or XSF file that is read whenever it is needed. */
export type GridInput = ScalarGrid | Source;

/** One self-consistent run, in the primitive cell or a diagonal supercell. Vectors are x, y and z components. */
export interface SpinRun<Grid = GridInput> {
  /** The spin density n↑ − n↓, in μB/bohr³. */
  readonly magnetization: readonly Grid[];
  /** The exchange-correlation field B of H = V + σ·B. */
  readonly field: readonly Grid[];
  /** The total local potential V. */
  readonly potential?: Grid;
}

export interface FitData<Grid = GridInput> {
  readonly crystal: MagneticCrystal;
  readonly runs: readonly SpinRun<Grid>[];
  /** The total local potential of the nonmagnetic primitive cell. With it, every run needs its potential. */
  readonly nonmagnetic?: Grid;
  /** Those of one primitive cell, which settle the count of the projected model. */
  readonly valenceElectrons?: number;
}
