// The space group of the atoms, at a tolerance that allows for the digits to which they were typed.
import { InputError, norm, type Structure, toReduced } from '@hall/core';
import { stepsToSymmetry } from './average.js';
import { densityOf, isLarger } from './cells.js';
import { findSpaceGroup, type FoundGroup } from './moyo.js';

/** In Å. */
export const DEFAULT_TOLERANCE = 0.005;

/**
 * In a long cell, the last decimal `digit` of a reduced coordinate is worth more than the default tolerance. The larger group that it may hide
 * is taken if no coordinate has to change by more than that decimal.
 */
function hiddenByRounding(structure: Structure, digit: number): FoundGroup | undefined {
  const { lattice, atoms } = structure;
  const isRounded = (axis: number): boolean => {
    const offsets = atoms.map(({ position }) => position[axis] - atoms[0].position[axis]);
    const isNear = (x: number, step: number, within: number) =>
      Math.abs(x - step * Math.round(x / step)) < within;
    const isThird = (x: number) => isNear(x, 1 / 6, digit) && !isNear(x, 1 / 2, 0.1);
    // A change of the third decimal may well be meant, unless the axis holds thirds.
    return offsets.every((x) => isNear(x, digit, 1e-4 * digit)) && (digit < 1e-3 || offsets.some(isThird));
  };
  const errors = lattice.map((row, axis) => (isRounded(axis) ? digit * norm(row) : 0));
  const reach = 3 * (errors[0] + errors[1] + errors[2]);
  const group = reach > DEFAULT_TOLERANCE ? findSpaceGroup(structure, reach) : undefined;
  if (!group) return undefined;
  const explained = stepsToSymmetry(structure, group.primitive, group.tolerance).steps.every((step) =>
    toReduced(step, lattice).every(
      (x, axis) => Math.abs(x) * norm(lattice[axis]) <= Math.max(errors[axis], DEFAULT_TOLERANCE / 4),
    ),
  );
  return explained ? group : undefined;
}

/** Three decimals spoil thirds but not halves or quarters, so they explain only the loss of a hexagonal threefold order. */
function restoresThirds(larger: FoundGroup, smaller: FoundGroup): boolean {
  const index = Math.round(densityOf(larger.primitive) / densityOf(smaller.primitive));
  return larger.number >= 143 && larger.number <= 194 && index % 3 === 0;
}

/** moyo must have been started. */
export function parentGroupOf(structure: Structure, tolerance?: number): FoundGroup {
  const plain = findSpaceGroup(structure, tolerance ?? DEFAULT_TOLERANCE);
  const hidden = tolerance === undefined ? hiddenByRounding(structure, 1e-4) : undefined;
  const group = hidden && (!plain || isLarger(hidden.primitive, plain.primitive)) ? hidden : plain;
  const coarse = tolerance === undefined ? hiddenByRounding(structure, 1e-3) : undefined;
  if (group)
    return coarse && isLarger(coarse.primitive, group.primitive) && restoresThirds(coarse, group)
      ? coarse
      : group;
  throw new InputError(
    `the atoms fit no space group within ${tolerance ?? DEFAULT_TOLERANCE} Å`,
    'Change tolerance (--tolerance).',
  );
}
