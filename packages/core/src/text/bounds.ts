// Sizes that only a damaged file holds. Beyond them a double cannot place an atom, and searches would not end.
import { InputError, type Place } from '../errors.js';
import { type Mat3, norm, type Vec3 } from '../geometry.js';
import { checkLattice } from '../vectors.js';

/** In Å. */
const [SHORTEST, LONGEST] = [1e-3, 1e6];
const MAX_COMPONENT = 1e6;

const shown = (value: number): number => Number(value.toPrecision(3));

/** For a position, a k-point, a direction or a moment. */
export function checkComponents(vector: Vec3, what: string, place?: Place): Vec3 {
  const large = vector.find((component) => !(Math.abs(component) <= MAX_COMPONENT));
  if (large === undefined) return vector;
  throw new InputError(
    `${what} holds ${shown(large)}, which is too large to be physical`,
    'Check for a lost decimal point or blank, and that the run that wrote it did not fail.',
    place,
  );
}

/** Refuses a lattice, in Å, that no crystal has. */
export function checkCell(lattice: Mat3, place?: Place): Mat3 {
  const odd = lattice.map(norm).find((length) => length > LONGEST || (length > 0 && length < SHORTEST));
  if (odd === undefined) return checkLattice(lattice, place);
  throw new InputError(
    `a lattice vector is ${shown(odd)} Å long`,
    `Check its unit and its decimal point: lengths from ${SHORTEST} to ${LONGEST} Å are read.`,
    place,
  );
}
