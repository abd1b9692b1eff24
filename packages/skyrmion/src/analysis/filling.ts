// The Fermi level of a texture. Its bands are not those of the nonmagnetic crystal, so it comes from the count.
import { InputError, vec3, type BlochModel, type Quantity } from '@hall/core';
import { fermiLevel, type SmearingOptions, type ZoneOptions } from '@hall/kubo';

/** It puts the level within 3 meV. */
const TOLERANCE = 0.03;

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

const halved = (count: number) => (count === 1 ? 1 : 2 * Math.ceil(count / 4));

/** `model` has so many primitive `cells`. The count is summed on half of the `mesh` along each axis. */
export async function fillingOf(
  model: BlochModel,
  cells: number,
  { electrons, doping = 0 }: FillingOptions,
  {
    mesh,
    ...settings
  }: Pick<ZoneOptions, 'mesh' | 'symmetry' | 'symmetryTolerance' | 'runner' | 'signal' | 'onProgress'> &
    SmearingOptions,
): Promise<Filling> {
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
  const sampling =
    mesh === undefined
      ? { tolerance: TOLERANCE }
      : { mesh: typeof mesh === 'number' ? halved(mesh) : vec3((axis) => halved(mesh[axis])) };
  const levelOf = async (count: number) =>
    (await fermiLevel(model, { ...settings, ...sampling, electrons: count * cells })).fermi;
  const fermi = await levelOf(electrons + doping);
  const neutral = doping === 0 ? undefined : await levelOf(electrons);
  return {
    electrons: { unit: 'electrons/cell', value: electrons + doping },
    fermi,
    ...(neutral && {
      shift: {
        unit: 'eV',
        value: fermi.value - neutral.value,
        error: Math.hypot(fermi.error, neutral.error),
      },
    }),
  };
}
