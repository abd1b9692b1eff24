import type { Mat3, Note, Quantity, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { SumTiming } from '@hall/zone';
import type { Nac } from '../dynamics/table.js';
import type { GapOpening } from './coupling.js';
import type { PhononHallOptions } from './options.js';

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
