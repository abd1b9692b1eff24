import type { Mat3, Vec3 } from './geometry.js';
import type { Atom } from './model.js';
import type { Note } from './result.js';

/** A crystal, magnetic or not. */
export interface Structure {
  readonly name?: string;
  readonly lattice: Mat3;
  readonly atoms: readonly Atom[];
  /** The Cartesian moment of each atom in μB. Absent for a crystal that is not magnetic. */
  readonly moments?: readonly Vec3[];
  /** What was assumed in reading it. Results repeat these. */
  readonly notes?: readonly Note[];
}
