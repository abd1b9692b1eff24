// A canting or a strain within the default tolerances can be what allows a Hall effect. It is told from
// rounding by the digits that were typed, and from noise by its order: noise keeps no rotation, and has no sum.
import { mat3, norm, type Structure, toCartesian, toReduced, type Vec3 } from '@hall/core';
import { isUnitMatrix, largestSize, minus, sumOf, total } from '@hall/core/math';
import { hallVectors } from '../allowed-tensor.js';
import { isProper } from '../operation.js';
import { symmetricLattice } from '../symmetric-lattice.js';
import { stepsToSymmetry, symmetricMoments } from './average.js';
import { inBasis, type SpaceGroupCell } from './cells.js';
import { magneticGroupSearch } from './magnetic-group.js';
import { findSpaceGroup, type FoundGroup } from './moyo.js';

/** How much tighter or looser a tolerance is made, to see whether the answer hangs on it. */
export const MARGIN = 10;

/** A change below this, in Å or as a share of a lattice vector, may be rounding that a scale factor has hidden. */
const LEAST = { length: 1e-3, share: 1e-4 };

/** Whether each change is less than the last decimal that any of the values has. */
function isRounding(values: readonly Vec3[], changes: readonly Vec3[]): boolean {
  const decimals = [0, 1, 2, 3, 4, 5, 6].find((count) =>
    values.flat().every((x) => Math.abs(x - Number(x.toFixed(count))) < 1e-11),
  );
  return changes.flat().every((change) => Math.abs(change) < 0.9 * 10 ** -(decimals ?? 6));
}

const keepsRotation = ({ operations }: SpaceGroupCell): boolean =>
  operations.some((one) => !isUnitMatrix(mat3((i, j) => (isProper(one) ? 1 : -1) * one.rotation[i][j])));

const allowsMore = (smaller: SpaceGroupCell, larger: SpaceGroupCell): boolean =>
  hallVectors(smaller).length > hallVectors(larger).length;

/** The group at a tighter tolerance, if `parent` hides a real distortion that allows more Hall components. */
export function distortedParent(
  structure: Structure,
  parent: FoundGroup,
  momentTolerance: number,
): FoundGroup | undefined {
  const { lattice, atoms } = structure;
  const { steps } = stepsToSymmetry(structure, parent.primitive, parent.tolerance);
  const strains = symmetricLattice(lattice, inBasis(parent.primitive, lattice)).map((row, i) =>
    minus(row, lattice[i]),
  );
  const positions = atoms.map(({ position }) => position);
  const moves = steps.map((step) => toReduced(step, lattice));
  const isStrained =
    strains.some((strain, i) => norm(strain) > Math.max(LEAST.length, LEAST.share * norm(lattice[i]))) &&
    !isRounding(lattice, strains);
  const isDisplaced =
    steps.some((step, i) => norm(step) > LEAST.length && largestSize(moves[i]) > LEAST.share) &&
    !isRounding(positions, moves) &&
    !isRounding(
      positions.map((position) => toCartesian(position, lattice)),
      steps,
    );
  if (!isStrained && !isDisplaced) return undefined;
  const tight = findSpaceGroup(structure, parent.tolerance / MARGIN);
  if (!tight || !keepsRotation(tight.primitive)) return undefined;
  const [smaller, larger] = [tight, parent].map((group) =>
    magneticGroupSearch(structure, group)(momentTolerance),
  );
  return allowsMore(smaller, larger) ? tight : undefined;
}

/** Whether `larger` hides a real canting, which has the group `smaller` and allows more Hall components. */
export function isCanted(
  structure: Structure,
  parent: FoundGroup,
  smaller: SpaceGroupCell,
  larger: SpaceGroupCell,
): boolean {
  const { moments = [] } = structure;
  const changes = symmetricMoments(structure, larger, parent.tolerance).map((moment, i) =>
    minus(moment, moments[i]),
  );
  if (isRounding(moments, changes) || !allowsMore(smaller, larger)) return false;
  return keepsRotation(smaller) || norm(total(changes)) > 0.95 * sumOf(changes.map(norm));
}
