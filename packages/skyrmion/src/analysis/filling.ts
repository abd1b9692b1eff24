// The Fermi level of a texture. Its bands are not those of the nonmagnetic crystal, so it comes from the count.
import { InputError, type BlochModel, type Note, type Quantity } from '@hall/core';
import { fermiLevel, type FermiLevelOptions, type HallConductivity } from '@hall/kubo';

export interface FillingOptions {
  /** In the model's bands, for one primitive cell; by default the exchange model's own count. */
  readonly electrons?: number;
  /** The electrons added to each primitive cell; negative for holes. */
  readonly doping?: number;
}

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
  { electrons, doping = 0 }: FillingOptions,
  sampling: Sampling,
): Promise<{ filling: Filling; notes: Note[] }> {
  if (electrons === undefined) {
    throw new InputError(
      'the model has no electron count, so its Fermi level is not known',
      'Give absolute levels (--fermi), or the electrons in a primitive cell (--electrons).',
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
      fermi,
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

type Nested = number | readonly Nested[];

function widened(error: Nested, below: Nested, above: Nested): Nested {
  if (typeof error === 'number') return Math.hypot(error, ((above as number) - (below as number)) / 2);
  return error.map((part, at) => widened(part, (below as Nested[])[at], (above as Nested[])[at]));
}

/** The tensors at levels that `conductivity` counts from a Fermi level. Their errors take in that of the level. */
export async function aroundLevel(
  offsets: readonly number[],
  error: number,
  conductivity: (offsets: number[]) => Promise<HallConductivity>,
): Promise<HallConductivity> {
  const result = await conductivity(
    [0, -error, error].flatMap((shift) => offsets.map((offset) => offset + shift)),
  );
  const count = offsets.length;
  const tensors = result.settings.responses.map((name) => {
    const {
      unit,
      value,
      error: own,
      modelError,
    } = result[name]! as { unit: string; value: Nested[]; error: Nested[]; modelError?: Nested[] };
    const errors = offsets.map((_, level) =>
      widened(own[level], value[level + count], value[level + 2 * count]),
    );
    return [
      name,
      {
        unit,
        value: value.slice(0, count),
        error: errors,
        ...(modelError && { modelError: modelError.slice(0, count) }),
      },
    ];
  });
  return { ...result, fermi: result.fermi.slice(0, count), ...Object.fromEntries(tensors) };
}
