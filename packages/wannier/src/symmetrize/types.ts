import type { BlochModel, Quantity, Vec3 } from '@hall/core';
import type { SpaceOperation } from '@hall/symmetry/point-groups';

export interface SymmetrizeOptions {
  /**
   * The Cartesian moment of each atom, or a text in the syntax of VASP's MAGMOM. Their magnetic group is
   * imposed; zeros impose time reversal. A model without atoms has one at each site of its basis.
   */
  readonly moments?: readonly Vec3[] | string;
  /** A whole group to impose instead, in the model's reduced coordinates. */
  readonly operations?: readonly SpaceOperation[];
  /**
   * With neither: the largest ‖gH − H‖/‖H‖ of an operation that the model counts as having.
   * By default 0.08, less any term that is shown to be real.
   */
  readonly threshold?: number;
  /** How far in Å an operation may leave an atom from another. 0.005 by default. */
  readonly tolerance?: number;
  /** On abort the call rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface OperatorChange {
  /** The largest change of an element. */
  readonly largest: Quantity<number>;
  /** ‖O′ − O‖/‖O‖ in the Frobenius norm. H is counted from its mean, and r from the sites, as 0.1 Å at least. */
  readonly relative: number;
}

export interface SymmetrizeReport {
  /** The magnetic point group, such as `m-3m1'`. */
  readonly pointGroup: string;
  /** Where the group came from. */
  readonly source: 'hamiltonian' | 'moments' | 'operations';
  /** In the reduced coordinates of the new model. */
  readonly operations: SpaceOperation[];
  readonly changes: {
    readonly hamiltonian: OperatorChange;
    /** The centres included. */
    readonly position: OperatorChange;
    readonly spin?: OperatorChange;
    readonly orbital?: OperatorChange;
    /** The largest move of a lattice vector, an atom or a site. */
    readonly geometry: Quantity<number>;
  };
}

export interface SymmetrizedModel {
  /** Its notes say what was imposed and how much changed. */
  readonly model: BlochModel;
  readonly report: SymmetrizeReport;
}
