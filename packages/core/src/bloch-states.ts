import type { Mat3, Vec3 } from './geometry.js';
import type { Atom } from './model.js';
import type { Note } from './result.js';

/** The bands of one k-point, ψ(x) = Σ_G c_G exp(2πi (k + G)·x), each with Σ |c|² = 1. */
export interface PlaneWaveStates {
  /** G as three integers for each wave. */
  readonly waves: Int32Array;
  /** [band][spin][wave][re, im], with ↑ and ↓ along z for spinors and one component otherwise. */
  readonly coefficients: Float64Array;
}

/** Energies in eV, as `[point][band]` in ascending order, at k-points in reduced coordinates. */
export interface SampledBands {
  readonly kPoints: readonly Vec3[];
  readonly energies: readonly (readonly number[])[];
}

/** The Hamiltonian of one k-point. It acts on any number of vectors, laid out like the coefficients of its bands. */
export interface PointHamiltonian {
  /** ∂H/∂k along a Cartesian axis, which is ħv, in eV Å. */
  velocity(axis: number, vectors: Float64Array): Float64Array;
  /** Q/(H − E) in 1/eV, with an energy for each vector. Q removes the point's bands, and E lies below the others. */
  resolvent(vectors: Float64Array, energies: ArrayLike<number>): Promise<Float64Array>;
}

/** The bands of a k-point are those of `point`, one by one, under an operation with this Cartesian rotation. */
export interface StateOrigin {
  readonly point: number;
  readonly rotation: Mat3;
  readonly timeReversal: boolean;
}

/** Orthonormal Kohn-Sham states at every point of a k-mesh, which may be shifted. */
export interface BlochStates extends SampledBands {
  /** Names their source in messages. */
  readonly name: string;
  readonly lattice: Mat3;
  readonly atoms: readonly Atom[];
  /** By species label: the element, and the electrons of each atom that the states include. */
  readonly species: Readonly<Record<string, { readonly element: string; readonly valence: number }>>;
  /** `up` and `down` are one channel of a collinear calculation. */
  readonly spin: 'none' | 'up' | 'down' | 'spinors';
  readonly mesh: Vec3;
  /** The real-space grid of the calculation. */
  readonly grid: Vec3;
  /** In eV. */
  readonly fermiEnergy?: number;
  /** The same bands at points off the mesh, against which an interpolation can be checked. */
  readonly probes?: SampledBands;
  readonly notes: readonly Note[];
  /** The same each time that it is called, phases included. The caller does not change them. */
  read(point: number): Promise<PlaneWaveStates>;
  /** For each point, where symmetry gave the states. A point that was computed is its own origin. */
  readonly origins?: readonly StateOrigin[];
  /** At a point that is its own origin. It serves until the next call. */
  hamiltonian?(point: number): Promise<PointHamiltonian>;
}
