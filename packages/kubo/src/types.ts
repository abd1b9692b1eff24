import type { Mat3, Note, Quantity, TaskControl, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { ZoneRunner } from '@hall/zone';

export type ResponseName = 'charge' | 'spin' | 'orbital';

export interface ConductivityOptions extends TaskControl {
  /** Γ-centred. One number serves every periodic axis. */
  readonly mesh: number | Vec3;
  /** In eV, in any order and at any spacing. By default the model's Fermi energy. */
  readonly fermi?: number | readonly number[];
  /** In K; 0 by default. */
  readonly temperature?: number;
  /** Γ in eV, in the denominators (E_n − E_m)² + Γ²; 0 by default. */
  readonly broadening?: number;
  /** By default all that the model can give. */
  readonly responses?: readonly ResponseName[];
  /** Whether the velocity includes the anomalous position. By default it does, where the model has one. */
  readonly position?: boolean;
  /** Also returns `withoutPosition`, from the same eigenvectors. */
  readonly comparePosition?: boolean;
  /** Gives the conductance of one layer, whatever the vacuum. The default for a two-dimensional model. */
  readonly sheet?: boolean;
  /** Bands closer than this, in eV, count as one degenerate group; 1e-4 by default. */
  readonly degeneracy?: number;
  readonly runner?: ZoneRunner;
}

/** A tensor for each Fermi level. `error` has the shape and unit of `value`, and covers the mesh alone. */
export interface Response<Tensor> extends Quantity<Tensor[]> {
  readonly error: Tensor[];
}

export interface HallTensors {
  /** `value[level][a][b]`: the current along a for a field along b. */
  readonly charge?: Response<Mat3>;
  /** `value[level][c][a][b]`: the current of S_c along a for a field along b. */
  readonly spin?: Response<readonly [Mat3, Mat3, Mat3]>;
  /** The same for L_c. */
  readonly orbital?: Response<readonly [Mat3, Mat3, Mat3]>;
}

export interface ConductivitySettings {
  readonly model?: string;
  readonly orbitals: number;
  readonly spinDegeneracy: 1 | 2;
  readonly mesh: Vec3;
  readonly temperature: Quantity<number>;
  readonly broadening: Quantity<number>;
  readonly degeneracy: Quantity<number>;
  readonly responses: readonly ResponseName[];
  /** Whether the anomalous position was included. */
  readonly position: boolean;
  readonly sheet: boolean;
  /** The kernels that ran. */
  readonly backend: BackendInfo['name'];
  readonly lanes: number;
  readonly lapack?: string;
  readonly threads: number;
}

/** Plain data: `JSON.stringify` gives the document that `hall conductivity --json` prints. */
export interface HallConductivity extends HallTensors {
  readonly schema: 'hall/conductivity/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  readonly withoutPosition?: HallTensors;
  readonly conventions: {
    readonly indices: string;
    readonly sign: string;
    readonly frame: string;
    /** The lattice vectors as rows, in that frame. */
    readonly lattice: Quantity<Mat3>;
  };
  readonly settings: ConductivitySettings;
  /** Every approximation and assumption behind the numbers. */
  readonly notes: readonly Note[];
  /** The zone sum alone. */
  readonly timing: { readonly kPoints: number; readonly seconds: number };
}
