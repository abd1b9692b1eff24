// Which of the 1651 magnetic space groups some operations form. The first part of a BNS number is the
// space group of all operations without their primes, or, with anti-translations, of the unprimed ones.
// In its standard cell, a change of basis and origin is sought that gives a tabulated group.
import {
  determinant,
  inverse,
  type Mat3,
  mat3,
  matrixProduct,
  toCartesian,
  transpose,
  type Vec3,
} from '@hall/core';
import { cellsWithin, isWhole, minus } from '@hall/core/math';
import { applyOperation, IDENTITY, operationKey, type SpaceOperation } from '../operation.js';
import { symmetricLattice } from '../symmetric-lattice.js';
import { inPrimitiveCell, type SpaceGroupCell, triangulate } from './cells.js';
import { GENERAL_POSITIONS } from './large-cells.js';
import { findSpaceGroup, type MagneticType, magneticTypesOf, tabulatedOperations } from './moyo.js';

let basisChanges: Mat3[] | undefined;

/** The matrices of −1, 0 and 1 with determinant 1, sparsest first. They reach every setting of a group. */
function smallBasisChanges(): Mat3[] {
  const rows = cellsWithin(1);
  const weight = (m: Mat3): number => m.flat().filter(Boolean).length;
  return (basisChanges ??= rows
    .flatMap((a) => rows.flatMap((b) => rows.map((c): Mat3 => [a, b, c])))
    .filter((m) => determinant(m) === 1)
    .map((m) => ({ m, weight: weight(m) }))
    .sort((a, b) => a.weight - b.weight)
    .map(({ m }) => m));
}

function typeOf(operations: readonly SpaceOperation[]): MagneticType['type'] {
  const reversal = operationKey({ ...IDENTITY, timeReversal: true });
  const pure = operations.find((operation) => operationKey(operation) === reversal);
  if (pure) return isWhole(pure.translation) ? 2 : 4;
  return operations.some(({ timeReversal }) => timeReversal) ? 3 : 1;
}

/** Whether, in the new basis, an origin p exists with t + (W − 1) p ≡ t′ for every operation. */
function matches(operations: readonly SpaceOperation[], change: Mat3, table: Map<string, Vec3>): boolean {
  const back = inverse(change);
  const equations: number[][] = [];
  for (const { rotation: given, translation, timeReversal } of operations) {
    const rotation = matrixProduct(change, matrixProduct(given, back));
    const wanted = table.get(operationKey({ rotation, timeReversal }));
    if (!wanted) return false;
    const gap = minus(wanted, toCartesian(translation, transpose(change)));
    equations.push(...mat3((i, j) => rotation[i][j] - +(i === j)).map((row, i) => [...row, gap[i]]));
  }
  // Rows with a pivot can always be solved; the others read 0 ≡ gap.
  return triangulate(equations).rest.every(([, , , gap]) => Math.abs(gap - Math.round(gap)) < 1e-4);
}

/** Whether the group reads the same in the cell with these rows of integers, from some origin. */
export function keepsSetting({ operations }: SpaceGroupCell, rows: Mat3): boolean {
  const table = new Map(operations.map((one) => [operationKey(one), one.translation]));
  return matches(operations, inverse(transpose(rows)), table);
}

/** The group must be given in a primitive cell of its unprimed translations. */
export function identifyMagneticGroup({ lattice: given, operations }: SpaceGroupCell): MagneticType {
  const type = typeOf(operations);
  const lattice = symmetricLattice(given, operations);
  const reference = operations.filter(({ timeReversal }) => type === 3 || !timeReversal);
  const atoms = GENERAL_POSITIONS.flatMap((position, kind) =>
    reference.map((operation) => ({ species: String(kind), position: applyOperation(operation, position) })),
  );
  const family = findSpaceGroup({ lattice, atoms }, 1e-6 * Math.cbrt(Math.abs(determinant(lattice))));
  if (family) {
    const standard = inPrimitiveCell({ lattice, operations }, family.primitive.lattice).operations;
    const candidates = magneticTypesOf(family.number, type);
    if (candidates.length === 1) return candidates[0];
    const tables = candidates.map(
      (candidate) =>
        new Map(tabulatedOperations(candidate).map((one) => [operationKey(one), one.translation])),
    );
    for (const change of smallBasisChanges()) {
      const index = tables.findIndex((table) => matches(standard, change, table));
      if (index >= 0) return candidates[index];
    }
  }
  throw new Error('the magnetic operations match no tabulated group, which is a fault in hall');
}
