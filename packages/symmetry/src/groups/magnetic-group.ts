// The operations of the parent group, with or without time reversal, that keep the moments:
//   θ det(R) R m(x) = m(W x + t).
import {
  InputError,
  inverse,
  type Mat3,
  matrixProduct,
  norm,
  type Structure,
  toCartesian,
  toReduced,
} from '@hall/core';
import { isWhole, minus, rounded, scaled } from '@hall/core/math';
import { momentsByOccupant } from '../occupancy.js';
import { applyOperation, compose, IDENTITY, operationKey, type SpaceOperation } from '../operation.js';
import { SiteFinder } from '../site-finder.js';
import { momentAction } from '../tensor-action.js';
import { sameSiteRadius, searchRadius } from './average.js';
import { cellWithTranslation, inBasis, inSupercell, latticePointsIn, type SpaceGroupCell } from './cells.js';
import { LastFailure } from './last-failure.js';
import type { FoundGroup } from './moyo.js';

/** Moments in μB that differ by less than this differ by rounding alone. */
const ROUNDING = 1e-10;

function isGroup(operations: readonly SpaceOperation[]): boolean {
  const translations = new Map(operations.map((one) => [operationKey(one), one.translation]));
  const holdsProduct = (a: SpaceOperation, b: SpaceOperation): boolean => {
    const translation = translations.get(operationKey(compose(a, b)));
    return translation !== undefined && isWhole(minus(applyOperation(a, b.translation), translation));
  };
  return (
    translations.size === operations.length &&
    operations.every((a) => operations.every((b) => holdsProduct(a, b)))
  );
}

const withAndWithoutReversal = (operations: readonly SpaceOperation[]): SpaceOperation[] =>
  [false, true].flatMap((timeReversal) => operations.map((operation) => ({ ...operation, timeReversal })));

/** The magnetic group in a primitive cell of the order, as a function of the tolerance in μB. */
export function magneticGroupSearch(
  structure: Structure,
  parent: FoundGroup,
): (tolerance: number) => SpaceGroupCell {
  const { lattice, atoms } = structure;
  const positions = atoms.map(({ position }) => position);
  const sameSite = sameSiteRadius(structure, parent.tolerance);
  const finder = new SiteFinder(lattice, searchRadius(parent.tolerance), positions);
  const fields = momentsByOccupant(structure).filter((moments) => moments.some(norm));
  const isMagnetic = atoms.map((_, atom) => fields.some((moments) => norm(moments[atom]) > 0));
  const lastFailure = new LastFailure(positions, (point) => finder.find(point)?.index);
  const translations = latticePointsIn(parent.primitive.lattice, lattice);

  function keepsMoments(operation: SpaceOperation, tolerance: number): boolean {
    if (fields.length === 0) return true;
    const turn = momentAction(operation, lattice);
    return lastFailure.holds(operation, (atom) => {
      if (!isMagnetic[atom]) return true;
      const image = finder.find(applyOperation(operation, positions[atom]))?.index;
      return (
        image !== undefined &&
        fields.every((moments) => norm(minus(turn(moments[atom]), moments[image])) <= tolerance)
      );
    });
  }

  /** The cell of the translations that keep the moments. One that follows from the others needs no test. */
  function magneticCell(tolerance: number): Mat3 | undefined {
    let cell = lattice;
    for (const translation of translations) {
      const step = toReduced(toCartesian(translation, lattice), cell);
      if (isWhole(step) || !keepsMoments({ ...IDENTITY, translation }, tolerance)) continue;
      let order = 2;
      while (!isWhole(scaled(step, order))) order++;
      cell = cellWithTranslation(cell, scaled(rounded(scaled(step, order)), 1 / order), order)!;
    }
    return cell === lattice || repeatsWith(cell, tolerance) ? cell : undefined;
  }

  /** Along a slow modulation, steps within the tolerance add up to more. */
  function repeatsWith(cell: Mat3, tolerance: number): boolean {
    const sites = new SiteFinder(cell, sameSite);
    const toCell = matrixProduct(lattice, inverse(cell));
    const firsts: number[] = [];
    return positions.every((position, atom) => {
      const point = toCartesian(position, toCell);
      const first = (firsts[sites.find(point)?.index ?? sites.add(point)] ??= atom);
      return fields.every((moments) => norm(minus(moments[atom], moments[first])) <= tolerance);
    });
  }

  function search(tolerance: number): SpaceGroupCell {
    if (tolerance < ROUNDING) {
      throw new InputError('the moments fit no group at this tolerance', 'Change `momentTolerance`.');
    }
    // The translations come first: a rotation can be judged in a supercell only if it keeps their lattice.
    const cell = magneticCell(tolerance);
    if (cell) {
      const candidates = withAndWithoutReversal(inSupercell(parent.primitive, cell).operations);
      const inGivenCell = inBasis({ lattice: cell, operations: candidates }, lattice);
      const operations = candidates.filter((_, i) => keepsMoments(inGivenCell[i], tolerance));
      if (operations.length === candidates.length || isGroup(operations))
        return { lattice: cell, operations };
    }
    // At the edge of the tolerance the operations that pass need not form a group.
    return search(tolerance / 2);
  }
  return search;
}
