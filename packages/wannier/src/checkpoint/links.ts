// The overlaps between the states of neighbouring k-points.
import type { Vec3 } from '@hall/core';
import { ComplexMatrix } from '@hall/linalg';

/** The overlaps of a k-point with one neighbour. */
export interface BandLink {
  readonly neighbour: number;
  /** b, in steps of the mesh. */
  readonly step: Vec3;
  readonly overlaps: ComplexMatrix;
}

/** The same with a gauge. */
export interface Link extends BandLink {
  /** M V(k + b) */
  readonly ket: ComplexMatrix;
  /** The diagonal of V(k)† M V(k + b). */
  readonly diagonal: Float64Array;
}
