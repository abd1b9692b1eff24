// What every source of an exchange model does to its input.
import {
  forEachTerm,
  InputError,
  OperatorBuilder,
  vectorOperator,
  type BlochModel,
  type Note,
  type RealSpaceOperator,
} from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { densityOfStates } from '@hall/kubo';
import type { ZoneRunner } from '@hall/zone';

/** In eV: hops across a slab's vacuum below this are the tails of its functions. */
const NEGLIGIBLE_HOP = 5e-3;

/** In electrons. */
const MOST_ROUNDING = 0.3;

export interface SourceOptions {
  /** For a slab whose vacuum the third lattice vector crosses: makes the model two-dimensional. */
  readonly sheet?: boolean;
  /** In the model's bands, for one cell. By default those below its Fermi level, if it has one. */
  readonly electrons?: number;
  /** Counts those electrons. */
  readonly runner?: ZoneRunner;
}

export const SOURCE_OPTIONS = ['sheet', 'electrons', 'runner'];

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

export function asSheet(model: BlochModel, sheet = false): BlochModel {
  if (!sheet || model.dimensions === 2) return model;
  const { position, orbital } = model;
  return {
    ...model,
    dimensions: 2,
    hamiltonian: withinLayer(model.hamiltonian, NEGLIGIBLE_HOP),
    ...(position && { position: vectorOperator((axis) => withinLayer(position[axis])) }),
    ...(orbital && {
      orbital: { ...orbital, components: vectorOperator((axis) => withinLayer(orbital.components[axis])) },
    }),
  };
}

/** The count that was given, or else that of `model` at its Fermi level. */
export async function electronsOf(
  model: BlochModel,
  { electrons, runner }: SourceOptions,
): Promise<{ electrons?: number }> {
  const capacity = model.centres.length * model.spinDegeneracy;
  if (electrons !== undefined) {
    if (electrons > 0 && electrons < capacity) return { electrons };
    throw new InputError(
      `the model cannot hold ${electrons} electrons`,
      `Give more than 0 and fewer than ${capacity}.`,
    );
  }
  if (model.fermiEnergy === undefined) return {};
  // The count converges far sooner than the density of states.
  return { electrons: (await densityOfStates(model, { tolerance: 0.05, runner })).electrons.value[0] };
}

/** The DFT run's smearing has moved its Fermi level, but the bands that a model leaves out are whole. */
export async function wholeElectrons(
  model: BlochModel,
  options: SourceOptions,
): Promise<{ electrons?: number; countNotes: Note[] }> {
  const { electrons } = await electronsOf(model, options);
  if (electrons === undefined || options.electrons !== undefined) return { electrons, countNotes: [] };
  const whole = Math.round(electrons);
  const found = `The nonmagnetic model has ${electrons.toFixed(2)} electrons below its Fermi level, which were taken for ${whole}.`;
  const isClear = Math.abs(electrons - whole) < MOST_ROUNDING;
  return {
    electrons: whole,
    countNotes: [
      isClear
        ? info('electrons-rounded', found)
        : warning('electrons-rounded', `${found} Count them yourself, and give --electrons.`),
    ],
  };
}
