import type { Mat3, Vec3 } from './geometry.js';
import type { Atom } from './model.js';
import type { Note } from './result.js';

/** One of the kinds of atom that a disordered site holds. */
export interface Occupant {
  readonly species: string;
  /** The share of the cells in which the site holds it, above 0 and up to 1. */
  readonly occupancy: number;
  /** Its own Cartesian moment in μB, where that is known. */
  readonly moment?: Vec3;
}

/** An atom, or a site that is mixed or partly occupied. */
export interface Site extends Atom {
  /** Only for such a site: all that it holds. `species` is then the most frequent of them. */
  readonly occupants?: readonly Occupant[];
}

/** A crystal, magnetic or not. With disordered sites, it is the average crystal. */
export interface Structure {
  readonly name?: string;
  readonly lattice: Mat3;
  readonly atoms: readonly Site[];
  /**
   * The Cartesian moment of each atom in μB. Absent for a crystal that is not magnetic. A disordered site has the
   * mean moment, Σ occupancy × moment.
   */
  readonly moments?: readonly Vec3[];
  /** What was assumed in reading it. Results repeat these. */
  readonly notes?: readonly Note[];
}
