import type { Atom, Mat3, Note, RealSpaceOperator } from '@hall/core';

/**
 * How Σ_b Φ_ab = 0 is imposed. `simple` changes the on-site blocks alone. `crystal` makes the least change to
 * all blocks, which is both matdyn.x's rule of that name and phonopy's symmetrisation.
 */
export type SumRule = 'none' | 'simple' | 'crystal';

export interface MassiveAtom extends Atom {
  /** In u. */
  readonly mass: number;
}

/** What the long-range electric field of the ions needs. */
export interface BornCharges {
  /** Z[atom][field axis][displacement axis], in e. For an LO-TO term they must sum to zero. */
  readonly charges: readonly Mat3[];
  /** The electronic one, ε∞. */
  readonly dielectric: Mat3;
  /** e²/4πε₀ in eV Å, as the source of the force constants has it. */
  readonly coulomb: number;
}

/** Another model that the input would allow as well. */
export interface ModelVariant {
  /** What is in doubt, in words. */
  readonly cause: string;
  readonly change: Partial<Pick<PhononModel, 'forceConstants' | 'born' | 'removedDipoles'>>;
  /** The model error of a result is this times its change. */
  readonly factor: number;
}

/** A harmonic crystal. Plain data. */
export interface PhononModel {
  readonly name?: string;
  /** Rows in Å. */
  readonly lattice: Mat3;
  /** 2 for a sheet, which is periodic along the first two lattice vectors only. */
  readonly dimensions: 2 | 3;
  /** Whether the atoms move along x and y only. */
  readonly inPlane?: boolean;
  readonly atoms: readonly MassiveAtom[];
  /**
   * Φ in eV/Å², real, between axis α of atom a in the home cell (row 3a + α) and axis β of atom b in the cell R
   * (column 3b + β), with Φ(−R) = Φ(R)ᵀ. Each atom of a supercell is at its nearest images, which share its value.
   */
  readonly forceConstants: RealSpaceOperator;
  /** The supercell of the force constants, as rows of integers. The LO-TO terms need it. */
  readonly supercell?: Mat3;
  readonly born?: BornCharges;
  /**
   * Present if the force constants lack the dipole part, as in a q2r file: Ewald's Λ in 1/Å, and the exponent
   * K·ε·K/4Λ² up to which that sum was taken.
   */
  readonly removedDipoles?: { readonly lambda: number; readonly cutoff: number };
  /** How the acoustic sum rule was imposed on the constants of phonopy or q2r.x. */
  readonly sumRule?: SumRule;
  /** In K, for self-consistent force constants, which hold at that temperature only. */
  readonly temperature?: number;
  /** The LO-TO term with which those were made, and which is then the default. */
  readonly nac?: 'wang' | 'gonze' | 'none';
  /** Frequencies and κ are computed for each of these too, which gives their `modelError`. */
  readonly variants?: readonly ModelVariant[];
  readonly notes: readonly Note[];
}
