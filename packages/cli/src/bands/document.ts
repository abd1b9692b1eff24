import type { Note, Quantity, Vec3 } from '@hall/core';
import type { BandPath } from '@hall/wannier';

/** What `hall bands --json` prints. Points given with --k have no distances and no ticks. */
export interface BandsDocument extends Partial<BandPath> {
  readonly schema: 'hall/bands/1';
  readonly model?: string;
  readonly kPoints: Vec3[];
  /** `value[point][band]` */
  readonly energies: Quantity<number[][]>;
  readonly fermiEnergy?: Quantity<number>;
  readonly notes: readonly Note[];
}
