// The symmetry operations that a CIF lists, such as "-y,x-y,z+1/2,-1". They refer to the file's own cell.
import { InputError, type Mat3, mat3, matrixProduct, transpose, vec3 } from '@hall/core';
import { quoted } from '@hall/core/formats';
import {
  applyOperation,
  cartesianRotation,
  compose,
  IDENTITY,
  operationKey,
  type SpaceOperation,
} from '../operation.js';
import { checkComplete } from './cif-completeness.js';
import type { CifBlock, CifValue } from './cif-syntax.js';
import { TYPOGRAPHIC_MINUS } from './minus-signs.js';

/** How far RᵀR may be from 1, which allows for lengths and angles of few digits. */
const STRAIN_TOLERANCE = 0.01;

const MAX_COEFFICIENT = 1000;

const TERM = /^([+-]?)(\d+\.?\d*|\.\d+)?(?:\/(\d+))?\*?([xyz])?(?:\/(\d+))?$/;

/** The coefficients of x, y, z and 1 in a sum such as "2x-y+1/3". NaN marks a fault. */
function coefficientsOf(sum: string): number[] {
  const coefficients = [0, 0, 0, 0];
  for (const term of sum.split(/(?=[+-])/)) {
    const [, sign, factor, divisor = 1, variable, lastDivisor = 1] = TERM.exec(term) ?? [];
    const value = (factor ?? variable) ? Number(`${sign}${factor ?? 1}`) / +divisor / +lastDivisor : NaN;
    coefficients[variable ? 'xyz'.indexOf(variable) : 3] += value;
  }
  return coefficients;
}

function operationOf(value: CifValue, lattice: Mat3, magnetic: boolean): SpaceOperation {
  const parts = value.text.toLowerCase().replace(TYPOGRAPHIC_MINUS, '-').replace(/\s/g, '').split(',');
  const rows = parts.slice(0, 3).map(coefficientsOf);
  if (
    parts.length !== (magnetic ? 4 : 3) ||
    !rows.flat().every((coefficient) => Math.abs(coefficient) <= MAX_COEFFICIENT) ||
    !/^[+-]?1$/.test(parts[3] ?? '1')
  ) {
    throw new InputError(
      `${value.tag} is ${quoted(value.text)}, which is not an operation`,
      `Write it as in -y,x-y,z+1/2${magnetic ? ',-1' : ''}, in quotes if it holds blanks.`,
      value,
    );
  }
  const operation = {
    rotation: mat3((i, j) => rows[i][j]),
    translation: vec3((i) => rows[i][3]),
    timeReversal: parts[3] === '-1',
  };
  const rotation = cartesianRotation(operation, lattice);
  const square = matrixProduct(transpose(rotation), rotation);
  if (square.every((row, i) => row.every((x, j) => Math.abs(x - +(i === j)) < STRAIN_TOLERANCE)))
    return operation;
  throw new InputError(
    `the operation ${quoted(value.text)} does not keep the lengths and angles of the cell`,
    'Check the cell parameters, and that the operations are those of this setting.',
    value,
  );
}

/** In a group, the rotations are closed under products and each occurs equally often. */
function checkGroup(operations: readonly SpaceOperation[], list: CifValue): void {
  const counts = new Map<string, number>();
  for (const key of operations.map(operationKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const distinct = [...new Map(operations.map((operation) => [operationKey(operation), operation])).values()];
  const closed = distinct.every((a) => distinct.every((b) => counts.has(operationKey(compose(a, b)))));
  if (closed && new Set(counts.values()).size === 1) return;
  throw new InputError(
    `the operations of ${list.tag} do not form a group`,
    'List every operation once.',
    list,
  );
}

function refuseUnlisted(block: CifBlock): void {
  const named = block.findTag(
    /^_(symmetry_)?space_group.*_(name_(h-m|hall|bns)|it_number|number_bns)|^_symmetry_int_tables_number/,
  );
  if (!named || /^(P\s*1|1|1\.1)$/i.test(named.text.trim())) return;
  throw new InputError(
    `the file names the group ${quoted(named.text)} but does not list its operations`,
    'A name does not fix the setting and origin: export the file with its operations, or in P1.',
    named,
  );
}

/** Every operation times every centring, and whether the list is one of magnetic operations. */
export function cifOperations(
  block: CifBlock,
  lattice: Mat3,
): { operations: SpaceOperation[]; magnetic: boolean } {
  const primed = block.column('_space_group_symop_magn_operation_xyz');
  const listed = primed ?? block.column('_space_group_symop_operation_xyz', '_symmetry_equiv_pos_as_xyz');
  const magnetic = primed !== undefined;
  if (!listed?.length) {
    refuseUnlisted(block);
    const operations: SpaceOperation[] = [{ ...IDENTITY, translation: [0, 0, 0] }];
    checkComplete(block, operations, lattice);
    return { operations, magnetic };
  }
  const parse = (value: CifValue): SpaceOperation => operationOf(value, lattice, magnetic);
  const plain = listed.map(parse);
  const centrings = primed && block.column('_space_group_symop_magn_centering_xyz')?.map(parse);
  const operations = centrings?.length
    ? centrings.flatMap((centring) =>
        plain.map((operation) => ({
          ...compose(centring, operation),
          translation: applyOperation(centring, operation.translation),
        })),
      )
    : plain;
  checkGroup(operations, listed[0]);
  if (!magnetic) checkComplete(block, operations, lattice);
  return { operations, magnetic };
}
