import type { BlochModel, Note, Quantity, Vec3 } from '@hall/core';

export interface Minimisation {
  readonly iterations: number;
  readonly converged: boolean;
}

/** Marzari and Vanderbilt's Ω, and its parts Ω_I, Ω_D and Ω_OD. */
export interface SpreadParts {
  readonly total: number;
  readonly invariant: number;
  readonly diagonal: number;
  readonly offDiagonal: number;
}

export interface BandError {
  /** `measured` against DFT between the points of the mesh, or `estimated` from the longest hoppings. */
  readonly method: 'measured' | 'estimated';
  /** The bands up to this energy count. */
  readonly upTo: number;
  readonly rms: number;
  readonly largest: number;
}

/** Plain data. */
export interface WannierReport {
  readonly schema: 'hall/wannier/1';
  readonly name?: string;
  readonly functions: number;
  /** Those that took part. */
  readonly bands: number;
  readonly mesh: Vec3;
  /** For functions from states, in Wannier90's syntax. */
  readonly projections?: string;
  /** Absolute. Absent without disentanglement, and for a gauge that was given. */
  readonly windows?: Quantity<{
    readonly outer: readonly [number, number];
    /** The default window also takes the states above `outer` where they are known. This is the highest. */
    readonly reach?: number;
    readonly frozen?: readonly [number, number];
  }>;
  readonly disentanglement?: Minimisation;
  readonly localisation?: Minimisation;
  readonly centres: Quantity<readonly Vec3[]>;
  readonly spreads: Quantity<readonly number[]>;
  readonly spread: Quantity<SpreadParts>;
  readonly bandError?: Quantity<BandError>;
  /** The largest difference of the bands at equivalent k-points, before any averaging. Only with `operations`. */
  readonly symmetryViolation?: Quantity<number>;
  /** In which L was integrated, by species. */
  readonly sphereRadii?: Quantity<Readonly<Record<string, number>>>;
  readonly notes: readonly Note[];
}

export interface Wannierised {
  readonly report: WannierReport;
  /** Absent without the energies of a `.eig` file. */
  readonly model?: BlochModel;
}
