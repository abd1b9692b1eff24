import type { BandSurvey } from '../survey/band-survey.js';
import type { Weighting } from '../weighting.js';
import type { BandNorms } from './band-norms.js';
import type { CellSize } from './cell-size.js';
import type { LocalBands } from './local-bands.js';
import type { RowErrors } from './row-errors.js';

/** A band quantity in one of the task's tensors. */
export interface GaugedTerm {
  readonly tensor: number;
  readonly quantity: number;
  /** Whether near bands have large and opposite values. */
  readonly isInterband: boolean;
  /** The most that a cone adds, in units of its Berry flux; 0 unless this is a curvature. */
  readonly coneSize: number;
}

export interface GaugePlan {
  readonly tensors: number;
  readonly weightings: readonly (Weighting & { readonly terms: readonly GaugedTerm[] })[];
  readonly survey: BandSurvey;
  /** Without velocities, each band's typical speed stands in. */
  readonly hasVelocity: boolean;
}

/** The k-point whose errors are being predicted, and the sums that they go into. */
export interface GaugedPoint {
  readonly plan: GaugePlan;
  readonly bands: LocalBands;
  readonly norms: BandNorms;
  readonly rows: RowErrors;
  /** For each band, the energies that it is known not to pass. */
  readonly floors: Float64Array;
  readonly ceilings: Float64Array;
  /** For each tensor, the square by which cones make it vary, which steers refinement. */
  readonly roughness: Float64Array;
  /** Γ in eV. */
  readonly broadening: number;
  readonly size: CellSize;
  readonly lane: number;
  readonly weight: number;
  /** The share of the zone in the cells that err like the point's. */
  readonly orbit: number;
}
