import type { BlochModel, Quantity } from '@hall/core';
import type { SpaceOperation } from '@hall/symmetry/point-groups';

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
