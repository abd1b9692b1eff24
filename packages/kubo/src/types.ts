import type { Mat3, Note, Quantity, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { SumTiming } from '@hall/zone';
import type { OrbitalCurrent, ResponseName, SpinCurrent } from './options.js';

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
  /** Present if the Fermi level was set by a count: the electrons, and that level. */
  readonly electrons?: Quantity<number>;
  readonly countedLevel?: Quantity<number>;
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
