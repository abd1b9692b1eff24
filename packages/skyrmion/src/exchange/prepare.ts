// What every source of an exchange model does to its input.
import {
  type BlochModel,
  forEachTerm,
  info,
  InputError,
  type Note,
  OperatorBuilder,
  type RealSpaceOperator,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { option } from '@hall/core/options';
import { densityOfStates, fermiLevel } from '@hall/kubo';
import type { ZoneRunner } from '@hall/zone';
import { z } from 'zod';
import { combined, rmsEigenvalue } from './spinors.js';
import type { ExchangeModel } from './types.js';

/** In eV: hops across a slab's vacuum below this are the tails of its functions. */
const NEGLIGIBLE_HOP = 5e-3;

/** In electrons: from a whole number, or from a count that can change only in steps of two. */
const MOST_ROUNDING = { whole: 0.3, paired: 0.7 };

/** The k-points for a magnet's count. They leave an error of about 1 meV, which the result carries. */
const COUNT_POINTS = 1e5;

export const SOURCE_OPTIONS = z.strictObject({
  sheet: option.flag('take a slab, whose vacuum the third lattice vector crosses, as two-dimensional'),
  electrons: option.number(
    "the electrons of a cell in the model's bands (default: those below its Fermi level)",
  ),
  runner: option.any<ZoneRunner>('counts those electrons'),
});

export type SourceOptions = z.input<typeof SOURCE_OPTIONS>;

function withinLayer(operator: RealSpaceOperator, negligible = Infinity): RealSpaceOperator {
  const builder = new OperatorBuilder(operator.size);
  forEachTerm(operator, (cell, i, j, re, im) => {
    if (cell[2] === 0) return builder.add(cell, i, j, re, im);
    if (Math.hypot(re, im) <= negligible) return;
    throw new InputError(
      'the model has hopping along its third lattice vector, so it is not a sheet across that vector',
      'Leave out the option sheet, or put the slab in the middle of a cell whose third vector crosses the vacuum.',
    );
  });
  return builder.build();
}

function asSheet(model: BlochModel, sheet = false): BlochModel {
  if (!sheet || model.dimensions === 2) return model;
  const { position, positionError, orbital } = model;
  return {
    ...model,
    dimensions: 2,
    hamiltonian: withinLayer(model.hamiltonian, NEGLIGIBLE_HOP),
    ...(position && { position: vectorOperator((axis) => withinLayer(position[axis])) }),
    ...(positionError && { positionError: vectorOperator((axis) => withinLayer(positionError[axis])) }),
    ...(orbital && {
      orbital: { ...orbital, components: vectorOperator((axis) => withinLayer(orbital.components[axis])) },
    }),
  };
}

/** A texture is put on the symmetrised model alone, so what symmetrising changed counts as an error of its bands. */
export function prepared({ unsymmetrized, ...given }: BlochModel, sheet?: boolean): BlochModel {
  // These belong to the bands without the texture.
  const model = withoutUndefined({ ...given, completeCurrent: undefined, hallSpread: undefined });
  if (!unsymmetrized) return asSheet(model, sheet);
  const change = rmsEigenvalue(combined([1, model.hamiltonian], [-1, unsymmetrized.hamiltonian]));
  return asSheet({ ...model, bandError: Math.hypot(model.bandError ?? 0, change) }, sheet);
}

function checkedCount(model: BlochModel, electrons: number): number {
  const capacity = model.centres.length * model.spinDegeneracy;
  if (electrons > 0 && electrons < capacity) return electrons;
  throw new InputError(
    `the model cannot hold ${electrons} electrons`,
    `Give more than 0 and fewer than ${capacity}.`,
  );
}

/** The count that was given, or else that of `model` below its Fermi level, without smearing: an insulator's is whole. */
export async function electronsOf(
  model: BlochModel,
  { electrons, runner }: SourceOptions,
): Promise<Pick<ExchangeModel, 'electrons' | 'countError'>> {
  if (electrons !== undefined) return { electrons: checkedCount(model, electrons) };
  if (model.fermiEnergy === undefined) return {};
  try {
    const level = await fermiLevel(model, { doping: 0, temperature: 0, maxPoints: COUNT_POINTS, runner });
    const isInGap = level.notes.some(({ code }) => code === 'level-in-gap');
    return { electrons: level.electrons.value, ...(!isInGap && { countError: level.fermi.error }) };
  } catch (error) {
    // A level outside the bands gives no count, but absolute levels need none.
    if (error instanceof InputError) return {};
    throw error;
  }
}

/**
 * The DFT run's smearing has moved its Fermi level, but each band that a model leaves out holds two of the run's
 * `valence` electrons. The model cannot hold more than those.
 */
export async function wholeElectrons(
  model: BlochModel,
  options: SourceOptions,
  valence?: number,
): Promise<{ electrons?: number; countNotes: Note[] }> {
  if (options.electrons !== undefined)
    return { electrons: checkedCount(model, options.electrons), countNotes: [] };
  if (model.fermiEnergy === undefined) return { countNotes: [] };
  // The count converges far sooner than the density of states.
  const [electrons] = (await densityOfStates(model, { tolerance: 0.05, runner: options.runner })).electrons
    .value;
  const whole =
    valence === undefined ? Math.round(electrons) : valence - 2 * Math.round((valence - electrons) / 2);
  const found = `nonmagnetic model has ${electrons.toFixed(2)} electrons below its Fermi level`;
  if (valence !== undefined && electrons > valence + MOST_ROUNDING.paired) {
    throw new InputError(
      `the ${found}, and the crystal has only ${valence} for its bands`,
      `Use a finer k-mesh in DFT and a finer Wannier mesh, or give \`electrons\` ${valence} to go on with these.`,
    );
  }
  if (Math.abs(electrons - whole) > MOST_ROUNDING[valence === undefined ? 'whole' : 'paired']) {
    throw new InputError(
      `the ${found}, which settles no count`,
      'Give `electrons`: the valence electrons of a cell, less two for each band that the model leaves out below.',
    );
  }
  return {
    electrons: whole,
    countNotes: [info('electrons-rounded', `The ${found}, which were taken for ${whole}.`)],
  };
}
