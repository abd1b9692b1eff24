// A .hall file: MAGIC, the version (uint32), the length of the content (uint64), then the content as gzip,
// whose CRC-32 is the checksum. The content is a JSON header and the operators. See docs/file-formats.md.
import type { AngularMomentum, BlochModel, HallSpread } from '@hall/core';
import type { SpaceOperation } from '@hall/symmetry/point-groups';

/** Like PNG's, it shows a transfer in text mode: a high byte, "HALL", CRLF and end-of-file. */
export const MAGIC = [0x89, 0x48, 0x41, 0x4c, 0x4c, 0x0d, 0x0a, 0x1a];
export const VERSION = 3;
export const VERSION_OFFSET = 8;
export const LENGTH_OFFSET = 12;
export const PREAMBLE_BYTES = 20;

export interface StoredOperator {
  /** The numbers of cells and of terms that are stored. */
  readonly cells: number;
  readonly terms: number;
  /** Where present, values are whole multiples of this, and of an observable only the Hermitian half is stored. */
  readonly resolution?: number;
}

export interface StoredMoment {
  readonly source: AngularMomentum['source'];
  readonly components: readonly StoredOperator[];
}

/** The model with descriptions in place of its operators, whose data follow in the order given here. */
export interface Header extends Omit<
  BlochModel,
  | 'hamiltonian'
  | 'position'
  | 'positionError'
  | 'spin'
  | 'orbital'
  | 'spinProducts'
  | 'completeCurrent'
  | 'unsymmetrized'
> {
  /** Where present, H, r and supplied S and L are stored for one block of each orbit under this group. */
  readonly operations?: readonly SpaceOperation[];
  readonly hamiltonian: StoredOperator;
  readonly position?: readonly StoredOperator[];
  readonly spin?: StoredMoment;
  readonly orbital?: StoredMoment;
  /** S_c H, S_c ρ_a and S_c H ρ_a: 3 + 9 + 9 operators, with a running fastest. */
  readonly spinProducts?: readonly StoredOperator[];
  readonly positionError?: readonly StoredOperator[];
  readonly completeCurrent?: {
    readonly current: readonly StoredOperator[];
    readonly remainder: readonly StoredOperator[];
    readonly highestLevel?: number;
  };
  readonly unsymmetrized?: Header;
}

export const isSpread = ({ choices, lowest, step, sizes }: HallSpread): boolean =>
  Array.isArray(choices) &&
  Number.isFinite(lowest) &&
  step > 0 &&
  Object.values(sizes).every((list) => list.length > 0 && list.every(Number.isFinite));
