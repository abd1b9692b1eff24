import type { Mat3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import type { PointOperation, TensorKind } from '@hall/symmetry/point-groups';

/** The interleaved sub-meshes, whose sums are kept apart to estimate the error. */
export const GROUPS = 8;

/** The part of the zone that each point of a mesh stands for. */
export interface MeshCell {
  /**
   * Three Cartesian vectors in 1/Å whose outer products sum to the second moment of the steps to the nearest points.
   * They are those steps on a rectangular mesh, and zero along an axis that has one point.
   */
  readonly steps: Mat3;
  /** The share of the zone in one cell. */
  readonly share: number;
  /** About how many points a fixed mesh evaluates. Absent in refinement, which needs the prediction of every point. */
  readonly points?: number;
}

/** Points in reduced coordinates, in an order in which k_3 changes least often and k_1 most. */
export interface KPoints {
  /** Three coordinates for each point. */
  readonly k: Float64Array;
  readonly weights: Float64Array;
  /** The sum, from 0 to GROUPS − 1, to which each point belongs. */
  readonly groups: Uint8Array;
  /** The distance between neighbouring points in 1/Å. It is set by refinement, which wants `roughness` back. */
  readonly spacing?: number;
  /** Present if the task `predictsErrors`. `images` counts the cells that err like a point's. */
  readonly cell?: MeshCell & { images(point: number): number };
}

export interface BlockSum {
  /**
   * Σ_k w_k X(k), as [group][component], in an array that the integrand does not use again. If the task
   * `predictsErrors`, two sums follow for each row and tensor, both linear in w_k: the size of what the mesh may
   * have stepped over, and the variance that its cells cause in a component.
   */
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
export interface OutputTensor extends TensorKind {
  /**
   * In each row, a tolerance is relative to the tensor's largest component, or to this if that is smaller.
   * Infinity frees the tensor from the tolerance.
   */
  readonly floor?: number;
  /** A second floor, as a fraction of the tensor's largest component in any row. */
  readonly relativeFloor?: number;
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
  readonly tensors?: readonly OutputTensor[];
  /** Whether the integrand takes a `cell`, and predicts from each point the errors that no sub-mesh can show. */
  readonly predictsErrors?: boolean;
  /** Operations that hold well enough for a point's images to err alike, whether or not the sum uses them. */
  readonly nearSymmetry?: readonly PointOperation[];
  /** Rows in Å; the unit cube by default. */
  readonly lattice?: Mat3;
  /** The rough time for one point in µs. It sets the size of blocks, so it may not be a measurement. */
  readonly cost: number;
  readonly bytes: { readonly shared: number; readonly perThread: number };
}
