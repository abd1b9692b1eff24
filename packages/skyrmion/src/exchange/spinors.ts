// Between operators on orbitals and operators on orbitals with spin, whose state 2i + 1 is orbital i with spin down.
import {
  type BlochModel,
  forEachTerm,
  InputError,
  OperatorBuilder,
  type RealSpaceOperator,
  type Vec3,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { HOME } from '@hall/core/math';

const Z: Vec3 = [0, 0, 1];

/** The elements of 1, σ_x, σ_y and σ_z, as [row, column, re, im]. */
// prettier-ignore
export const PAULI = [
  [[0, 0, 1, 0], [1, 1, 1, 0]],
  [[0, 1, 1, 0], [1, 0, 1, 0]],
  [[0, 1, 0, -1], [1, 0, 0, 1]],
  [[0, 0, 1, 0], [1, 1, -1, 0]],
] as const;

/** Adds `operator` ⊗ Σ_p weights[p] PAULI[p]. */
export function addWithSpin(
  builder: OperatorBuilder,
  operator: RealSpaceOperator,
  weights: readonly number[],
): OperatorBuilder {
  weights.forEach((weight, p) => {
    for (const [s, t, x, y] of weight === 0 ? [] : PAULI[p]) {
      forEachTerm(operator, (cell, i, j, re, im) =>
        builder.add(cell, 2 * i + s, 2 * j + t, weight * (x * re - y * im), weight * (x * im + y * re)),
      );
    }
  });
  return builder;
}

const doubled = (operator: RealSpaceOperator): RealSpaceOperator =>
  addWithSpin(new OperatorBuilder(2 * operator.size), operator, [1]).build();

/** Σ factor × operator */
export function combined(...terms: readonly (readonly [number, RealSpaceOperator])[]): RealSpaceOperator {
  const builder = new OperatorBuilder(terms[0][1].size);
  for (const [factor, operator] of terms)
    forEachTerm(operator, (cell, i, j, re, im) => builder.add(cell, i, j, factor * re, factor * im));
  return builder.build();
}

/** Over all bands and k-points: √(Σ_R Σ_mn |O_mn(R)|² / N). */
export const rmsEigenvalue = ({ values, size }: RealSpaceOperator): number =>
  Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / size);

export function diagonal(values: readonly number[]): RealSpaceOperator {
  const builder = new OperatorBuilder(values.length);
  values.forEach((value, i) => builder.add(HOME, i, i, value));
  return builder.build();
}

/** σ/2 on so many orbitals. */
export function onSiteSpin(orbitals: number): NonNullable<BlochModel['spin']> {
  const identity = diagonal(Array(orbitals).fill(1));
  const component = (axis: number) =>
    addWithSpin(
      new OperatorBuilder(2 * orbitals),
      identity,
      [0, 1, 2, 3].map((p) => (p === axis + 1 ? 0.5 : 0)),
    ).build();
  return { source: 'on-site', components: vectorOperator(component) };
}

/** Those of a model's notes that no longer hold once it has spin. */
const SPINLESS_NOTES = ['spin-degeneracy', 'one-spin-channel', 'no-spin-operator'];

/** The orbitals of one collinear channel, whose S_z = ±1/2 only says which channel it is. */
export const withoutChannelSpin = (model: BlochModel): BlochModel =>
  model.notes.some(({ code }) => code === 'one-spin-channel') ? { ...model, spin: undefined } : model;

/** Gives every orbital of a model without spin both spin states. */
export function withSpin(model: BlochModel, what = 'the model'): BlochModel {
  const { centres, position, positionError, orbital, basis } = model;
  if (model.spin) throw new InputError(`${what} already has spin`, 'Give one whose orbitals have none.');
  return withoutUndefined({
    ...model,
    spinDegeneracy: 1,
    fermiEnergy: undefined,
    centres: centres.flatMap((centre) => [centre, centre]),
    hamiltonian: doubled(model.hamiltonian),
    position: position && vectorOperator((axis) => doubled(position[axis])),
    positionError: positionError && vectorOperator((axis) => doubled(positionError[axis])),
    spin: onSiteSpin(centres.length),
    orbital: orbital && {
      ...orbital,
      components: vectorOperator((axis) => doubled(orbital.components[axis])),
    },
    basis: basis?.flatMap((one) => [true, false].map((up) => ({ ...one, spin: { up, axis: Z } }))),
    notes: model.notes.filter(({ code }) => !SPINLESS_NOTES.includes(code)),
  });
}
