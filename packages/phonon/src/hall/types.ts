import type { Mat3, Note, Quantity, TaskControl, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { SumTiming, ZoneRunner } from '@hall/zone';
import type { Nac } from '../dynamics/table.js';
import type { FieldOptions, GapOpening } from './coupling.js';

export interface PhononHallOptions extends FieldOptions, TaskControl {
  /** In K, up to 1000 values. By default 300, or that of each self-consistent model. */
  readonly temperature?: number | readonly number[];
  /** η of Eq. 18 in cm⁻¹; 0.1 by default. */
  readonly eta?: number;
  readonly nac?: Nac;
  /** Γ-centred; Γ itself is left out. With a tolerance it is where refinement starts. */
  readonly mesh?: number | Vec3;
  /** Refines until the error of κ is below this fraction of it at each temperature. Without a mesh, 0.02 by default. */
  readonly tolerance?: number;
  /** Makes the tolerance hold for the acoustic and optical parts too, or for every branch, against the largest of them. */
  readonly parts?: 'groups' | 'branches';
  readonly maxPoints?: number;
  /** True by default. */
  readonly symmetry?: boolean;
  readonly runner?: ZoneRunner;
}

/** `error` has the shape and unit of `value`, and covers the mesh alone. `modelError` is there if a model has `variants`. */
export interface Kappa<Tensor = Mat3> extends Quantity<Tensor[]> {
  readonly error: Tensor[];
  readonly modelError?: Tensor[];
}

/** Plain data: `JSON.stringify` gives the document that `hall phonon hall --json` prints. */
export interface PhononHall {
  readonly schema: 'hall/phonon-hall/1';
  readonly temperature: Quantity<number[]>;
  /** `value[temperature][a][b]`, in j_a = −κ_ab ∂_b T. */
  readonly kappa: Kappa;
  /** `value[temperature][branch][a][b]`, in ascending order of frequency at each q. */
  readonly branches: Kappa<Mat3[]>;
  /** The sums of the lowest branches and of the rest. They add up to κ but for a residue of the mesh, in proportion to T. */
  readonly acoustic: Kappa;
  readonly optical: Kappa;
  /** κ at a third of η and at three times η, on the same points. */
  readonly etaDependence: readonly { readonly eta: Quantity<number>; readonly kappa: Kappa }[];
  /** Absent if symmetry was turned off. With several models, that of the least symmetric. */
  readonly symmetry?: { readonly group: string; readonly operations: number; readonly used: number };
  /** Absent for a fixed mesh. */
  readonly convergence?: {
    readonly tolerance: number;
    /** For κ at each temperature, and for the `parts` that were asked for. */
    readonly met: boolean;
    readonly parts?: PhononHallOptions['parts'];
    readonly maxPoints: number;
    readonly depth: number;
  };
  readonly conventions: { readonly indices: string; readonly sign: string; readonly lattice: Quantity<Mat3> };
  readonly settings: {
    readonly model?: string;
    readonly atoms: number;
    /** Absent with a coupling of the user's own. */
    readonly field?: Quantity<Vec3>;
    readonly gap?: GapOpening;
    readonly eta: Quantity<number>;
    readonly nac: Nac;
    readonly selfConsistent: boolean;
    readonly mesh: Vec3;
    readonly backend: BackendInfo['name'];
    readonly threads: number;
  };
  readonly notes: readonly Note[];
  /** The zone sums alone. */
  readonly timing: SumTiming;
}
