import type { Backend } from '@hall/linalg';

/** The interleaved sub-meshes, whose sums are kept apart to estimate the error. */
export const GROUPS = 8;

/** Points in reduced coordinates, in an order in which k_3 changes least often and k_1 most. */
export interface KPoints {
  /** Three coordinates for each point. */
  readonly k: Float64Array;
  readonly weights: Float64Array;
  /** The sum, from 0 to GROUPS − 1, to which each point belongs. */
  readonly groups: Uint8Array;
}

export interface BlockSum {
  /** Σ_k w_k X(k), as [group][component], in an array that the integrand does not use again. */
  readonly sums: Float64Array;
}

/** A function X(k) with many components, on one thread. Its sums may not depend on earlier calls. */
export interface Integrand {
  sum(points: KPoints): BlockSum;
}

export type IntegrandFactory<Setup> = (setup: Setup, backend: Backend) => Integrand;

/** What to sum, in a form that other threads can rebuild. */
export interface ZoneTask<Setup = unknown> {
  readonly createIntegrand: IntegrandFactory<Setup>;
  /** The URL of a module that exports that same function as `createIntegrand`. Threads import it. */
  readonly module: string;
  /** Called once, after the memory check. Threads get a structured clone, so shared buffers are shared. */
  prepare(): Setup;
  /** The length of X. */
  readonly components: number;
  /** The rough time for one point in µs. It sets the size of blocks, so it may not be a measurement. */
  readonly cost: number;
  readonly bytes: { readonly shared: number; readonly perThread: number };
}
