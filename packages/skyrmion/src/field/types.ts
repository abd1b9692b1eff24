import type { Note, Vec3 } from '@hall/core';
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

/** Eq. 9 on the real-space grid of the primitive cell. */
export interface FittedField extends MagneticCrystal {
  readonly grid: Vec3;
  readonly terms: readonly FieldTerm[];
  /** The mean size of each site's local spin, in μB. */
  readonly moments: readonly number[];
  readonly notes: readonly Note[];
}
