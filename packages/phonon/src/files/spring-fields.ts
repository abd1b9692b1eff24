// The fields of a spring model, which may come from JSON that was typed by hand.
import { checkNames, InputError, mat3, type Mat3, vec3, type Vec3 } from '@hall/core';
import { written } from '@hall/core/formats';
import { checkLattice } from '@hall/core/math';

export type Rows = readonly (readonly number[])[];

/** A model may have units of its own, so this only keeps products from overflowing. */
const LARGEST = 1e30;

const isNumber = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LARGEST;

const isNumbers = (value: unknown, lengths: readonly number[]): value is number[] =>
  Array.isArray(value) && lengths.includes(value.length) && value.every(isNumber);

export function checkEntry(entry: unknown, what: string, names: readonly string[]): void {
  if (Object.prototype.toString.call(entry) === '[object Object]') return checkNames(entry as object, names);
  throw new InputError(`${what} is ${written(entry)}`, `Give { ${names.join(', ')} }.`);
}

export function checkText(value: unknown, what: string): void {
  if (value === undefined || typeof value === 'string') return;
  throw new InputError(`${what} is ${written(value)}`, 'Give it as text, in quotes.');
}

export function finite(value: unknown, what: string): number {
  if (isNumber(value)) return value;
  throw new InputError(`${what} is ${written(value)}`, `Give a finite number, up to ${LARGEST} in size.`);
}

export function vectorOf(value: unknown, dimensions: number, what: string): Vec3 {
  if (isNumbers(value, [dimensions, 3])) return vec3((axis) => value[axis] ?? 0);
  throw new InputError(`${what} is ${written(value)}`, `Give ${dimensions} numbers.`);
}

export function tensorOf(rows: Rows, inPlane: boolean | undefined, what: string): Mat3 {
  const isSquare = Array.isArray(rows) && rows.every((row) => isNumbers(row, [rows.length]));
  if (isSquare && [3, inPlane ? 2 : 3].includes(rows.length)) return mat3((i, j) => rows[i]?.[j] ?? 0);
  throw new InputError(`${what} is ${written(rows)}`, 'Give a 3×3 matrix, or a 2×2 one with inPlane.');
}

export function latticeOf(rows: Rows): Mat3 {
  if (!Array.isArray(rows) || rows.length !== 2) return checkLattice(rows as Mat3);
  if (rows.every((row) => isNumbers(row, [2])))
    return checkLattice(mat3((i, j) => rows[i]?.[j] ?? Number(i === j)));
  throw new InputError('the lattice of a sheet is not 2×2 numbers', 'Give its two rows in Å.');
}
