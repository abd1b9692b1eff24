import type { BlochModel, Note, Quantity, Vec3 } from '@hall/core';
import { bands, type BandPath } from '@hall/wannier';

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

export function bandsDocument<Points extends { readonly kPoints: Vec3[] }>(
  model: BlochModel,
  points: Points,
  fermi: number | undefined,
): BandsDocument & Points {
  return {
    schema: 'hall/bands/1',
    model: model.name,
    ...points,
    energies: bands(model, points.kPoints),
    fermiEnergy: fermi === undefined ? undefined : { unit: 'eV', value: fermi },
    notes: model.notes.filter(({ concerns }) => !concerns),
  };
}
