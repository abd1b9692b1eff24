// Whole lines of numbers.
import { type Mat3, type Place, type TextReader, vec3, type Vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { checkSize, LARGEST_VALUE } from './limits.js';

export const placeOf = (reader: TextReader): Place => ({ file: reader.name, line: reader.line });

/** The next number of the line. */
export function nextValue(reader: TextReader): number {
  const value = reader.number();
  return Math.abs(value) <= LARGEST_VALUE ? value : checkSize(value, placeOf(reader));
}

export async function nextInteger(reader: TextReader, what: string): Promise<number> {
  await reader.requireLine(what);
  const value = reader.integer();
  reader.endLine();
  return value;
}

export async function nextVector(reader: TextReader, what: string): Promise<Vec3> {
  if (!reader.tryLine()) await reader.requireLine(what);
  const vector = vec3(() => nextValue(reader));
  reader.endLine();
  return vector;
}

export async function nextMatrix(reader: TextReader, what: string): Promise<Mat3> {
  return [await nextVector(reader, what), await nextVector(reader, what), await nextVector(reader, what)];
}

export async function endFile(reader: TextReader, after: string): Promise<void> {
  if (await reader.nextLine()) throw reader.error(`the file goes on after ${after}`, RESTORE_FILE);
}

/** Reads the counters that begin a line, which the file numbers from 1. */
export function expectIndices(reader: TextReader, indices: readonly number[]): void {
  if (indices.every((index) => reader.integer() === index + 1)) return;
  throw reader.error(
    `the line should begin with ${indices.map((index) => index + 1).join(' ')}`,
    RESTORE_FILE,
  );
}
