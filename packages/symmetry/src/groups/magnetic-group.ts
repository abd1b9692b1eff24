// The operations of the parent group, with or without time reversal, that keep the moments:
//   θ det(R) R m(x) = m(W x + t).
import { InputError, norm, type Structure, type Vec3 } from '@hall/core';
import { isWhole, minus } from '@hall/core/internal';
import { applyOperation, compose, IDENTITY, operationKey, type SpaceOperation } from '../operation.js';
import { SiteFinder } from '../site-finder.js';
import { momentAction } from '../tensor-action.js';
import { searchRadius } from './average.js';
import { cellOfTranslations, inBasis, inSupercell, latticePointsIn, type SpaceGroupCell } from './cells.js';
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
  { lattice, atoms, moments = [] }: Structure,
  parent: FoundGroup,
): (tolerance: number) => SpaceGroupCell {
  const finder = new SiteFinder(
    lattice,
    searchRadius(parent.tolerance),
    atoms.map(({ position }) => position),
  );
  const magnetic = moments.flatMap((moment, index) => (norm(moment) > 0 ? [index] : []));
  const translations = latticePointsIn(parent.primitive.lattice, lattice);

  function search(tolerance: number): SpaceGroupCell {
    if (tolerance < ROUNDING) {
      throw new InputError(
        'the moments fit no group at this tolerance',
        'Change momentTolerance (--moment-tolerance).',
      );
    }
    const keepsMoments = (operation: SpaceOperation): boolean => {
      const turn = momentAction(operation, lattice);
      return magnetic.every((index) => {
        const image = finder.find(applyOperation(operation, atoms[index].position));
        return image !== undefined && norm(minus(turn(moments[index]), moments[image.index])) <= tolerance;
      });
    };
    // The translations come first: a rotation can be judged in a supercell only if it keeps their lattice.
    const kept = translations.filter((translation: Vec3) => keepsMoments({ ...IDENTITY, translation }));
    const cell = cellOfTranslations(lattice, kept);
    if (cell) {
      const candidates = withAndWithoutReversal(inSupercell(parent.primitive, cell).operations);
      const inGivenCell = inBasis({ lattice: cell, operations: candidates }, lattice);
      const operations = candidates.filter((_, i) => keepsMoments(inGivenCell[i]));
      if (operations.length === candidates.length || isGroup(operations))
        return { lattice: cell, operations };
    }
    // At the edge of the tolerance the operations that pass need not form a group.
    return search(tolerance / 2);
  }
  return search;
}
