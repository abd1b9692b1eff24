// Whether a CIF lists all operations of its space group. A part of them fills the cell with another crystal.
import { dot, InputError, type Mat3, norm } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { operationKey, type SpaceOperation } from '../operation.js';
import type { CifBlock, CifValue } from './cif-syntax.js';

/** The last space group of each run whose point groups have one order, and that order (International Tables A). */
const ORDERS = [
  [1, 1],
  [9, 2],
  [46, 4],
  [74, 8],
  [82, 4],
  [122, 8],
  [142, 16],
  [146, 3],
  [161, 6],
  [167, 12],
  [174, 6],
  [190, 12],
  [194, 24],
  [199, 12],
  [220, 24],
  [230, 48],
];

/** The lattice points in a conventional cell. */
const CENTRINGS: Record<string, number> = { A: 2, B: 2, C: 2, I: 2, R: 3, F: 4 };

/** The primitive cell of a centred lattice has no such axis, but for A, B and C. */
function pointsInCell(letter: string, [a, b, c]: Mat3): number {
  const cosines = [
    [b, c],
    [c, a],
    [a, b],
  ].map(([u, v]) => Math.abs(dot(u, v)) / norm(u) / norm(v));
  const rightAngles = cosines.filter((cosine) => cosine < 1e-4).length;
  const isConventional = letter === 'R' ? rightAngles === 2 : rightAngles >= 2;
  return isConventional ? (CENTRINGS[letter] ?? 1) : 1;
}

function refuse(stated: CifValue, operations: readonly SpaceOperation[]): never {
  throw new InputError(
    `${stated.tag} is ${quoted(stated.text)}, which needs more operations than ${operations.length === 1 ? 'x,y,z' : `the ${operations.length} listed`}`,
    'List them all, with the centred ones. If the file already lists every atom of the cell, remove that entry.',
    stated,
  );
}

export function checkComplete(block: CifBlock, operations: readonly SpaceOperation[], lattice: Mat3): void {
  const rotations = new Set(operations.map(operationKey)).size;
  const number = block.findTag(/^_(space_group_it|symmetry_int_tables)_number$/);
  const [, order = 1] = ORDERS.find(([last]) => Number(number?.text) <= last) ?? [];
  if (rotations < order) refuse(number!, operations);

  const name = block.findTag(/^_(symmetry_)?space_group_name_h-m(_alt|_full|_ref)?$/);
  const [, letter, symbol] = /^([PABCIRF])([-\d/_abcdemn]+)/i.exec(name?.text.replace(/\s/g, '') ?? '') ?? [];
  const isShort = operations.length < rotations * pointsInCell(letter?.toUpperCase(), lattice);
  if (symbol && (isShort || (rotations === 1 && !/^1+$/.test(symbol)))) refuse(name!, operations);

  const multiple = block
    .valuesOf(/^_atom_site_(site_)?symmetry_multiplicity$/)
    .find(({ text }) => Number(text) > 1);
  // A cell in P1 may keep the multiplicities of the crystal from which it was made.
  if (multiple && operations.length === 1 && !name && !number) refuse(multiple, operations);
}
