// The Fermi level of a texture. Its bands are not those of the nonmagnetic crystal, so it comes from the count.
import { type BlochModel, InputError, type Note, type Quantity } from '@hall/core';
import { option } from '@hall/core/options';
import { fermiLevel, type FermiLevelOptions } from '@hall/kubo';
import { z } from 'zod';

export const FILLING_OPTIONS = z.strictObject({
  electrons: option.number(
    "the electrons of a primitive cell in the model's bands (default: the exchange model's own count)",
  ),
  doping: option.number('the electrons added to each primitive cell; negative for holes'),
});

export type FillingOptions = z.input<typeof FILLING_OPTIONS>;

export interface Filling {
  /** For one primitive cell, with the doping. */
  readonly electrons: Quantity<number>;
  readonly fermi: Quantity<number> & { readonly error: number };
  /** From the undoped level to that one, as in Appendix D. */
  readonly shift?: Quantity<number> & { readonly error: number };
}

type Sampling = Omit<FermiLevelOptions, 'electrons' | 'doping'>;

/** `model` has so many primitive `cells`. A fixed mesh serves as it is; any other is refined. */
export async function fillingOf(
  model: BlochModel,
  cells: number,
  { electrons, doping = 0, countError = 0 }: FillingOptions & { readonly countError?: number },
  sampling: Sampling,
): Promise<{ filling: Filling; notes: Note[] }> {
  if (electrons === undefined) {
    throw new InputError(
      'the model has no electron count, so its Fermi level is not known',
      'Give absolute levels (`fermi`), or the electrons in a primitive cell (`electrons`).',
    );
  }
  const capacity = model.centres.length / cells;
  if (
    ![electrons, electrons + doping].every(
      (count) => typeof count === 'number' && count > 0 && count < capacity,
    )
  ) {
    throw new InputError(
      `a primitive cell cannot hold ${electrons} electrons with ${doping} added`,
      `Keep the count above 0 and below ${capacity}.`,
    );
  }
  const levelOf = (count: number) => fermiLevel(model, { ...sampling, electrons: count * cells });
  const { fermi, notes } = await levelOf(electrons + doping);
  const neutral = doping === 0 ? undefined : (await levelOf(electrons)).fermi;
  return {
    filling: {
      electrons: { unit: 'electrons/cell', value: electrons + doping },
      fermi: { ...fermi, error: Math.hypot(fermi.error, countError) },
      ...(neutral && {
        shift: {
          unit: 'eV',
          value: fermi.value - neutral.value,
          error: Math.hypot(fermi.error, neutral.error),
        },
      }),
    },
    notes: notes.flatMap((note) =>
      note.code === 'tolerance-not-met'
        ? [{ ...note, code: 'level-not-converged' }]
        : note.code === 'level-in-gap'
          ? [note]
          : [],
    ),
  };
}
