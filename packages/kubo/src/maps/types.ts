import type { Mat3, Note, Quantity, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { ResponseName, SpinCurrent } from '../options.js';

/** Any list of points. The result of `bandPath` of `@hall/wannier` fits, and its other fields are passed on. */
export interface KPath {
  /** Reduced coordinates. */
  readonly kPoints: readonly Vec3[];
  readonly distances?: Quantity<readonly number[]>;
  readonly ticks?: readonly { readonly label: string; readonly index: number; readonly distance: number }[];
}

/** One component of one response's curvature, at every point. */
export interface CurvatureMap {
  readonly response: ResponseName;
  readonly component: string;
  /** Σ_n f_n Ω_n in Å², as `value[point]`. */
  readonly occupied: Quantity<number[]>;
  /** Ω_n in Å², as `value[i][point]` for band `bands[i]`. Degenerate bands share their trace equally. */
  readonly perBand: Quantity<number[][]>;
  /** Times the mean of `occupied` over the zone, this gives σ. It holds the sign and the spin degeneracy. */
  readonly factor: Quantity<number>;
  /** That product, where the points cover the zone. Its errors are as for `hallConductivity`. */
  readonly conductivity?: Quantity<number> & { readonly error: number; readonly modelError?: number };
}

export interface KernelSettings {
  readonly model?: string;
  readonly orbitals: number;
  readonly spinDegeneracy: 1 | 2;
  readonly degeneracy: Quantity<number>;
  readonly sheet: boolean;
  readonly backend: BackendInfo['name'];
  readonly lanes: number;
  readonly lapack?: string;
}

export interface CurvatureSettings extends KernelSettings {
  readonly temperature: Quantity<number>;
  readonly broadening: Quantity<number>;
  readonly responses: readonly ResponseName[];
  readonly spinCurrent: SpinCurrent;
  /** Whether the anomalous position was included. */
  readonly position: boolean;
}

/** What paths, planes and grids share. All are plain data. */
export interface Curvature {
  readonly fermiEnergy: Quantity<number>;
  /** The bands that are given one by one, numbered from 1. */
  readonly bands: number[];
  /** `value[i][point]` for band `bands[i]`. Degenerate bands have their mean. */
  readonly energies: Quantity<number[][]>;
  readonly maps: CurvatureMap[];
  readonly conventions: {
    readonly indices: string;
    readonly sign: string;
    readonly frame: string;
    readonly lattice: Quantity<Mat3>;
    /** The rows to which reduced k-points refer. For a sheet, two lie in it and one is normal to it. */
    readonly reciprocalLattice: Quantity<Mat3>;
  };
  readonly settings: CurvatureSettings;
  readonly notes: readonly Note[];
  /** The loop over the points alone. */
  readonly timing: { readonly kPoints: number; readonly seconds: number };
}

export interface CurvaturePath extends Curvature, KPath {
  readonly schema: 'hall/curvature-path/1';
}

/** The components of k along a plane's first two `axes`. */
export type PlanePoint = readonly [number, number];

export interface Plane {
  /** Reduced coordinates. */
  readonly origin: Vec3;
  readonly vectors: readonly [Vec3, Vec3];
  /** Whether both vectors belong to the reciprocal lattice, so that the map repeats. */
  readonly periodic: boolean;
  /** Right-handed Cartesian unit rows: two in the plane, then its normal. */
  readonly axes: Mat3;
  /** The component of k along the normal, in 1/Å. */
  readonly offset: Quantity<number>;
}

export interface CurvaturePlane extends Curvature {
  readonly schema: 'hall/curvature-plane/1';
  readonly plane: Plane;
  /** Point i + N₁ j lies at origin + (i/N₁) vectors[0] + (j/N₂) vectors[1]. */
  readonly mesh: readonly [number, number];
  /** The lines on which a band is at the Fermi level, in 1/Å. */
  readonly fermiContour: Quantity<{ readonly band: number; readonly points: PlanePoint[] }[]>;
  /** The polygons in which the plane cuts Brillouin zones, in 1/Å. The first is the one nearest to Γ. */
  readonly zoneOutlines: Quantity<PlanePoint[][]>;
}

export interface CurvatureGrid extends Curvature {
  readonly schema: 'hall/curvature-grid/1';
  /** Point i + N₁ (j + N₂ l) lies at (i/N₁, j/N₂, l/N₃). */
  readonly mesh: Vec3;
}
