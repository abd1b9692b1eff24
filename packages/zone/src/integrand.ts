import type { Mat3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import type { TensorKind } from '@hall/symmetry/point-groups';

/** The interleaved sub-meshes, whose sums are kept apart to estimate the error. */
export const GROUPS = 8;

/** Points in reduced coordinates, in an order in which k_3 changes least often and k_1 most. */
export interface KPoints {
  /** Three coordinates for each point. */
  readonly k: Float64Array;
  readonly weights: Float64Array;
  /** The sum, from 0 to GROUPS − 1, to which each point belongs. */
  readonly groups: Uint8Array;
  /** The distance between neighbouring points in 1/Å. It is set by refinement, which wants `roughness` back. */
  readonly spacing?: number;
}

export interface BlockSum {
  /** Σ_k w_k X(k), as [group][component], in an array that the integrand does not use again. */
  readonly sums: Float64Array;
  /**
   * [point][tensor]: the mean square by which each of the task's tensors is expected to vary within `spacing`.
   * It only steers refinement, so a constant factor does not matter. Without it, refinement is uniform.
   */
  readonly roughness?: Float32Array;
}

/** A function X(k) with many components, on one thread. Its sums may not depend on earlier calls. */
export interface Integrand {
  sum(points: KPoints): BlockSum;
}

export type IntegrandFactory<Setup> = (setup: Setup, backend: Backend) => Integrand;

/** One of the tensors that X is made of. Its parities are all that symmetry needs to know. */
export interface TensorSlot extends TensorKind {
  /** A tolerance is relative to the tensor's largest component, or to this if that is smaller. */
  readonly floor?: number;
}

/** What to sum, in a form that other threads can rebuild. */
export interface ZoneTask<Setup = unknown> {
  readonly createIntegrand: IntegrandFactory<Setup>;
  /** The URL of a module that exports that same function as `createIntegrand`. Threads import it. */
  readonly module: string;
  /** Called once, after the memory check. Threads get a structured clone, so shared buffers are shared. */
  prepare(): Setup;
  /**
   * Plain data that decide X, with the same bits on every machine; by default what `prepare` gives. A run folder is
   * kept under their fingerprint.
   */
  readonly inputs?: unknown;
  /** The length of X. */
  readonly components: number;
  /** The tensors in X, a list that repeats until X is full, say for each Fermi level. One scalar by default. */
  readonly tensors?: readonly TensorSlot[];
  /** Rows in Å; the unit cube by default. */
  readonly lattice?: Mat3;
  /** The rough time for one point in µs. It sets the size of blocks, so it may not be a measurement. */
  readonly cost: number;
  readonly bytes: { readonly shared: number; readonly perThread: number };
}
