import type { Mat3, Note, Quantity, TaskControl, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { SumTiming, ZoneRunner } from '@hall/zone';

export type ResponseName = 'charge' | 'spin' | 'orbital';

/** {v, S}/2 of the model's matrices, or the current of Qiao et al., which needs `spinProducts`. */
export type SpinCurrent = 'anticommutator' | 'qiao';

/**
 * `wannier` forms {v, L}/2 and the Kubo sum among the model's functions, as Go et al. do. `complete` takes both over
 * all states, and needs the model's `completeCurrent`.
 */
export type OrbitalCurrent = 'wannier' | 'complete';

/** What every sum over the zone takes. */
export interface ZoneOptions extends TaskControl {
  /** Γ-centred. One number serves every periodic axis. With a tolerance it is where refinement starts. */
  readonly mesh?: number | Vec3;
  /** Refines until each response's error is below this fraction of its size, at each level. Without a mesh, 0.01 by default. */
  readonly tolerance?: number;
  /** The cap on the k-points that refinement evaluates. */
  readonly maxPoints?: number;
  /** Whether to use the symmetry that the model proves to have; true by default. */
  readonly symmetry?: boolean;
  /** The largest violation with which an operation still counts as a symmetry. */
  readonly symmetryTolerance?: number;
  /** Gives the conductance of one layer, whatever the vacuum. The default for a two-dimensional model. */
  readonly sheet?: boolean;
  /** Bands closer than this, in eV, count as one degenerate group; 1e-4 by default. */
  readonly degeneracy?: number;
  readonly runner?: ZoneRunner;
}

export interface LevelOptions {
  /** In eV, in any order and at any spacing. By default the model's Fermi energy. */
  readonly fermi?: number | readonly number[];
  /** Counts `fermi` from the model's Fermi energy. The result holds the absolute levels. */
  readonly relative?: boolean;
  /** In eV: the error of the levels, as `fermiLevel` gives it. What it changes enters each response's `error`. */
  readonly fermiError?: number;
}

export interface KuboOptions extends ZoneOptions, LevelOptions {
  /** Γ in eV, in the denominators (E_n − E_m)² + Γ²; 0 by default. */
  readonly broadening?: number;
  /** By default all that the model can give. */
  readonly responses?: readonly ResponseName[];
  /** `anticommutator` by default. */
  readonly spinCurrent?: SpinCurrent;
  /** `wannier` by default. */
  readonly orbitalCurrent?: OrbitalCurrent;
  /** Whether the velocity includes the anomalous position. By default it does, where the model has one. */
  readonly position?: boolean;
}

export interface ConductivityOptions extends KuboOptions {
  /** In K; 0 by default. */
  readonly temperature?: number;
  /** Also returns `withoutPosition`, from the same eigenvectors. */
  readonly comparePosition?: boolean;
}

/** A tensor for each Fermi level. `error` has the shape and unit of `value`, and covers the sum. */
export interface Response<Tensor> extends Quantity<Tensor[]> {
  readonly error: Tensor[];
  /** The same for the model, where an error of it was measured, such as a lack of its crystal's symmetry. */
  readonly modelError?: Tensor[];
}

export interface HallTensors {
  /** `value[level][a][b]`: the current along a for a field along b. */
  readonly charge?: Response<Mat3>;
  /** `value[level][c][a][b]`: the current of S_c along a for a field along b. */
  readonly spin?: Response<readonly [Mat3, Mat3, Mat3]>;
  /** The same for L_c. */
  readonly orbital?: Response<readonly [Mat3, Mat3, Mat3]>;
}

export interface ZoneSettings {
  readonly model?: string;
  readonly orbitals: number;
  readonly spinDegeneracy: 1 | 2;
  readonly mesh: Vec3;
  readonly degeneracy: Quantity<number>;
  readonly sheet: boolean;
  readonly symmetry: boolean;
  /** The kernels that ran. */
  readonly backend: BackendInfo['name'];
  readonly lanes: number;
  readonly lapack?: string;
  readonly threads: number;
}

export interface KuboSettings extends ZoneSettings {
  readonly broadening: Quantity<number>;
  readonly responses: readonly ResponseName[];
  readonly spinCurrent?: SpinCurrent;
  readonly orbitalCurrent?: OrbitalCurrent;
  /** Whether the anomalous position was included. */
  readonly position: boolean;
}

export interface ConductivitySettings extends KuboSettings {
  readonly temperature: Quantity<number>;
}

export interface SymmetryReport {
  /** The magnetic point group under which the bands and every requested response hold. */
  readonly group: string;
  /** Its order. */
  readonly operations: number;
  /** Those of them that map the mesh onto itself, and so were used. */
  readonly used: number;
  readonly tolerance: number;
  /** The largest violation among the operations that hold, on the scale of the tolerance. */
  readonly violation: number;
  /** The Hall responses that the group makes zero. */
  readonly forbidden: readonly ResponseName[];
  /** Present if a model lacks operations of its crystal and exchange fields. */
  readonly broken?: {
    /** The number of operations that it should have. */
    readonly expected: number;
    /** Whether time reversal is among those that it lacks. */
    readonly timeReversal: boolean;
    readonly violation: number;
    /** The largest |E(gk) − E(k)|, or 0 if that is within the tolerance. */
    readonly bands: Quantity<number>;
  };
}

export interface ConvergenceReport<Name extends string = ResponseName> {
  readonly tolerance: number;
  /** Whether every error is within its target. */
  readonly met: boolean;
  /** The error that the tolerance allows in each response: at `each` level or frequency, and the largest of those. */
  readonly targets: Partial<Record<Name, Quantity<number> & { readonly each?: readonly number[] }>>;
  readonly maxPoints: number;
  /** How often the spacing of the mesh was halved in the sharpest place. */
  readonly depth: number;
}

/** What every result says of itself. `Name` is that of a tensor in it. */
export interface ZoneReport<Name extends string = string> {
  /** Absent if symmetry was turned off. */
  readonly symmetry?: SymmetryReport;
  /** Absent for a fixed mesh. */
  readonly convergence?: ConvergenceReport<Name>;
  readonly conventions: {
    readonly indices: string;
    readonly sign: string;
    readonly frame: string;
    /** The lattice vectors as rows, in that frame. */
    readonly lattice: Quantity<Mat3>;
  };
  /** Every approximation and assumption behind the numbers. */
  readonly notes: readonly Note[];
  /** The zone sum alone. */
  readonly timing: SumTiming;
}

/** Plain data: `JSON.stringify` gives the document that `hall conductivity --json` prints. */
export interface HallConductivity extends HallTensors, ZoneReport<ResponseName> {
  readonly schema: 'hall/conductivity/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  readonly withoutPosition?: HallTensors;
  readonly settings: ConductivitySettings;
}
