// The space group of the atoms, at a tolerance that allows for the digits to which they were typed.
import { InputError, norm, type Structure, toReduced } from '@hall/core';
import { stepsToSymmetry } from './average.js';
import { isLarger } from './cells.js';
import { findSpaceGroup, type FoundGroup } from './moyo.js';

/** In Å. */
export const DEFAULT_TOLERANCE = 0.005;

/** The last of four decimals of a reduced coordinate. */
const DIGIT = 1e-4;

/**
 * In a long cell, the fourth decimal is worth more than the default tolerance. The larger group that it may hide
 * is taken if no coordinate has to change by more than that decimal.
 */
function hiddenByRounding(structure: Structure): FoundGroup | undefined {
  const { lattice, atoms } = structure;
  const isRounded = (axis: number): boolean =>
    atoms.every(({ position }) => {
      const digits = (position[axis] - atoms[0].position[axis]) / DIGIT;
      return Math.abs(digits - Math.round(digits)) < 1e-4;
    });
  const errors = lattice.map((row, axis) => (isRounded(axis) ? DIGIT * norm(row) : 0));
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

/** moyo must have been started. */
export function parentGroupOf(structure: Structure, tolerance?: number): FoundGroup {
  const plain = findSpaceGroup(structure, tolerance ?? DEFAULT_TOLERANCE);
  const hidden = tolerance === undefined ? hiddenByRounding(structure) : undefined;
  const group = hidden && (!plain || isLarger(hidden.primitive, plain.primitive)) ? hidden : plain;
  if (group) return group;
  throw new InputError(
    `the atoms fit no space group within ${tolerance ?? DEFAULT_TOLERANCE} Å`,
    'Change tolerance (--tolerance).',
  );
}
