// Sizes that no crystal has. They come from a damaged file or a wrong unit, and would overflow or never finish.
import { InputError, type Place, type Vec3 } from '@hall/core';

/** In cells from the origin. */
const FURTHEST = 100;

/** Of a force, a force constant, a charge or ε∞, in the unit of its file. */
export const LARGEST_VALUE = 1e9;

const CHECK_NUMBERS = 'Check the numbers and their units.';

export function checkPosition(reduced: Vec3, place?: Place): Vec3 {
  if (reduced.every((x) => Math.abs(x) <= FURTHEST)) return reduced;
  throw new InputError(`an atom lies more than ${FURTHEST} cells from the origin`, CHECK_NUMBERS, place);
}

export function checkSize(value: number, place?: Place): number {
  if (Math.abs(value) <= LARGEST_VALUE) return value;
  throw new InputError(`${value} is too large for a crystal`, CHECK_NUMBERS, place);
}
