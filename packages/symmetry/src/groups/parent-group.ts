// The space group of the atoms, at a tolerance that allows for the digits to which they were typed.
import { determinant, InputError, norm, type Structure, toReduced, type Vec3, vec3 } from '@hall/core';
import { sumOf } from '@hall/core/math';
import { POSITION_TOLERANCE } from '../atom-images.js';
import { stepsToSymmetry } from './average.js';
import { densityOf, isLarger } from './cells.js';
import { findSpaceGroup, type FoundGroup } from './moyo.js';

const isNear = (x: number, step: number, within: number): boolean =>
  Math.abs(x - step * Math.round(x / step)) < within;

const offsetsAlong = ({ atoms }: Structure, axis: number): number[] =>
  atoms.map(({ position }) => position[axis] - atoms[0].position[axis]);

/** Whether rounding can have changed the coordinates of an axis. Before the search, there is no `group`. */
type Suspicion = (axis: number, group?: FoundGroup) => boolean;

/**
 * In a long cell, the last decimal `digit` of a reduced coordinate is worth more than the default tolerance. The larger group that it may hide
 * is taken if no coordinate has to change by more than that decimal.
 */
function hiddenByRounding(structure: Structure, digit: number, suspects: Suspicion): FoundGroup | undefined {
  const { lattice } = structure;
  const errorsFor = (group?: FoundGroup): Vec3 =>
    vec3((axis) => {
      const isRounded = offsetsAlong(structure, axis).every((x) => isNear(x, digit, 1e-4 * digit));
      return isRounded && suspects(axis, group) ? digit * norm(lattice[axis]) : 0;
    });
  const reach = 3 * sumOf(errorsFor());
  const group = reach > POSITION_TOLERANCE ? findSpaceGroup(structure, reach) : undefined;
  if (!group) return undefined;
  const errors = errorsFor(group);
  const explained = stepsToSymmetry(structure, group.primitive, group.tolerance).steps.every((step) =>
    toReduced(step, lattice).every(
      (x, axis) => Math.abs(x) * norm(lattice[axis]) <= Math.max(errors[axis], POSITION_TOLERANCE / 4),
    ),
  );
  return explained ? group : undefined;
}

/** Three decimals spoil thirds but not halves or quarters, so they explain only the loss of a hexagonal threefold order. */
function restoresThirds(larger: FoundGroup, smaller: FoundGroup): boolean {
  const index = Math.round(densityOf(larger.primitive) / densityOf(smaller.primitive));
  return larger.number >= 143 && larger.number <= 194 && index % 3 === 0;
}

/** A change of the third decimal may well be meant, unless the axis holds fractions that three decimals cannot. */
function hiddenByThreeDecimals(structure: Structure, known: FoundGroup): FoundGroup | undefined {
  const isThird = (x: number): boolean => isNear(x, 1 / 6, 1e-3) && !isNear(x, 1 / 2, 0.1);
  const hexagonal = hiddenByRounding(structure, 1e-3, (axis) => offsetsAlong(structure, axis).some(isThird));
  if (hexagonal && isLarger(hexagonal.primitive, known.primitive) && restoresThirds(hexagonal, known))
    return hexagonal;
  const spoilsTranslation: Suspicion = (axis, group) =>
    !group ||
    group.primitive.lattice.some((row) => !isNear(toReduced(row, structure.lattice)[axis], 1e-3, 1e-7));
  const folded = hiddenByRounding(structure, 1e-3, spoilsTranslation);
  const volumeOf = ({ primitive }: FoundGroup): number => Math.abs(determinant(primitive.lattice));
  return folded && volumeOf(known) > 1.5 * volumeOf(folded) ? folded : undefined;
}

/** moyo must have been started. */
export function parentGroupOf(structure: Structure, tolerance?: number): FoundGroup {
  const plain = findSpaceGroup(structure, tolerance ?? POSITION_TOLERANCE);
  const hidden = tolerance === undefined ? hiddenByRounding(structure, 1e-4, () => true) : undefined;
  const group = hidden && (!plain || isLarger(hidden.primitive, plain.primitive)) ? hidden : plain;
  if (group) return (tolerance === undefined && hiddenByThreeDecimals(structure, group)) || group;
  throw new InputError(
    `the atoms fit no space group within ${tolerance ?? POSITION_TOLERANCE} Å`,
    'Change `tolerance`.',
  );
}
