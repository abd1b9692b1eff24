// Hermann-Mauguin symbols of the 122 magnetic point groups. A group that is not made of rotations alone
// is fixed by a larger and a smaller group, so each step below looks up one such pair.
import { determinant, type Mat3, mat3 } from '@hall/core';
import { groupOf, type PointOperation } from './operation.js';

/** The n of an n-fold rotation, by its trace 1 + 2 cos(2π/n) from −1 to 3. */
const FOLD_BY_TRACE = [2, 3, 4, 6, 1];

/** The n of an n-fold rotation or rotoinversion. */
export const foldOf = (w: Mat3): number =>
  FOLD_BY_TRACE[Math.sign(determinant(w)) * (w[0][0] + w[1][1] + w[2][2]) + 1];

/** By "order highest-fold": the group of rotations, and that group times inversion. */
const ROTATION_GROUPS: Record<string, readonly [string, string]> = {
  '1 1': ['1', '-1'],
  '2 2': ['2', '2/m'],
  '4 2': ['222', 'mmm'],
  '4 4': ['4', '4/m'],
  '8 4': ['422', '4/mmm'],
  '3 3': ['3', '-3'],
  '6 3': ['32', '-3m'],
  '6 6': ['6', '6/m'],
  '12 6': ['622', '6/mmm'],
  '12 3': ['23', 'm-3'],
  '24 4': ['432', 'm-3m'],
};

/** Without inversion: by the group of all det(W) W, then by the half that is proper. */
const IMPROPER: Record<string, Record<string, string>> = {
  '2': { '1': 'm' },
  '222': { '2': 'mm2' },
  '4': { '2': '-4' },
  '422': { '4': '4mm', '222': '-42m' },
  '32': { '3': '3m' },
  '6': { '3': '-6' },
  '622': { '6': '6mm', '32': '-6m2' },
  '432': { '23': '-43m' },
};

/** By the whole group, then by the half that is not primed. */
const BLACK_AND_WHITE: Record<string, Record<string, string>> = {
  '-1': { '1': "-1'" },
  '2': { '1': "2'" },
  m: { '1': "m'" },
  '2/m': { m: "2'/m", '2': "2/m'", '-1': "2'/m'" },
  '222': { '2': "2'2'2" },
  mm2: { m: "m'm2'", '2': "m'm'2" },
  mmm: { mm2: "m'mm", '2/m': "m'm'm", '222': "m'm'm'" },
  '4': { '2': "4'" },
  '-4': { '2': "-4'" },
  '4/m': { '2/m': "4'/m", '4': "4/m'", '-4': "4'/m'" },
  '422': { '222': "4'22'", '4': "42'2'" },
  '4mm': { mm2: "4'm'm", '4': "4m'm'" },
  '-42m': { mm2: "-4'2'm", '222': "-4'2m'", '-4': "-42'm'" },
  '4/mmm': { '4mm': "4/m'mm", mmm: "4'/mm'm", '-42m': "4'/m'm'm", '4/m': "4/mm'm'", '422': "4/m'm'm'" },
  '-3': { '3': "-3'" },
  '32': { '3': "32'" },
  '3m': { '3': "3m'" },
  '-3m': { '3m': "-3'm", '32': "-3'm'", '-3': "-3m'" },
  '6': { '3': "6'" },
  '-6': { '3': "-6'" },
  '6/m': { '-6': "6'/m", '6': "6/m'", '-3': "6'/m'" },
  '622': { '32': "6'22'", '6': "62'2'" },
  '6mm': { '3m': "6'mm'", '6': "6m'm'" },
  '-6m2': { '32': "-6'm'2", '3m': "-6'm2'", '-6': "-6m'2'" },
  '6/mmm': { '6mm': "6/m'mm", '-6m2': "6'/mmm'", '-3m': "6'/m'mm'", '6/m': "6/mm'm'", '622': "6/m'm'm'" },
  'm-3': { '23': "m'-3'" },
  '432': { '23': "4'32'" },
  '-43m': { '23': "-4'3m'" },
  'm-3m': { '-43m': "m'-3'm", 'm-3': "m-3m'", '432': "m'-3'm'" },
};

const countOf = (rotations: readonly Mat3[]): number => new Set(rotations.map(String)).size;

function rotationGroup(rotations: readonly Mat3[]): readonly [string, string] {
  const proper = rotations.map((w) => mat3((i, j) => determinant(w) * w[i][j]));
  return ROTATION_GROUPS[`${countOf(proper)} ${Math.max(...proper.map(foldOf))}`];
}

function pointGroupSymbol(rotations: readonly Mat3[]): string {
  const [plain, centrosymmetric] = rotationGroup(rotations);
  const proper = rotations.filter((w) => determinant(w) > 0);
  if (proper.length === rotations.length) return plain;
  const [half] = rotationGroup(proper);
  return half === plain ? centrosymmetric : IMPROPER[plain][half];
}

/**
 * The symbol of the group that the operations generate, such as `4/mm'm'` or `m-3m1'`. It names the type
 * of the group and is the same in every orientation. Without primed operations it is the ordinary symbol.
 */
export function magneticPointGroupSymbol(operations: readonly PointOperation[]): string {
  const group = groupOf(operations);
  const all = group.map(({ rotation }) => rotation);
  const unprimed = group.filter(({ timeReversal }) => !timeReversal).map(({ rotation }) => rotation);
  const symbol = pointGroupSymbol(all);
  if (unprimed.length === all.length) return symbol;
  if (unprimed.length === countOf(all)) return `${symbol}1'`;
  return BLACK_AND_WHITE[symbol][pointGroupSymbol(unprimed)];
}
