// Small input files, held whole as lines that remember their place.
import { InputError, type Place } from '../errors.js';
import { type Vec3, vec3 } from '../geometry.js';
import { checkComponents } from './bounds.js';
import { parseFortranNumber } from './fortran-number.js';
import type { Source } from './source.js';
import { readText } from './text-reader.js';

/** Far more than any input file has. It keeps a data file, named by mistake, from filling the memory. */
const MAX_LINES = 2e6;

/** A piece of text, and where it stands. */
export interface Line extends Place {
  readonly text: string;
}

/** The lines that are not blank, with their indentation. There is at least one. */
export function readLines(source: Source, control?: { readonly signal?: AbortSignal }): Promise<Line[]> {
  return readText(
    source,
    async (reader) => {
      const lines: Line[] = [];
      await reader.requireLine('its first line');
      do {
        if (lines.length === MAX_LINES) {
          throw reader.error('the file has too many lines', 'Check that this is the right kind of file.');
        }
        lines.push({ file: reader.name, line: reader.line, text: reader.wholeLine() });
      } while (reader.tryLine() || (await reader.nextLine()));
      return lines;
    },
    control,
  );
}

/** The user's text for a message: short, in quotes and without control characters. */
export const quoted = (text: string): string => `"${text.trim().slice(0, 80).replace(/\p{C}/gu, '?')}"`;

/** Any value from the user's JSON, for a message. */
export const written = (value: unknown): string =>
  typeof value === 'number' ? String(value) : (JSON.stringify(value)?.slice(0, 80) ?? 'missing');

export const withoutComment = (text: string): string => text.replace(/[!#].*/, '').trim();

/** Fortran's list input parts values by blanks or commas. */
export const wordsOf = (text: string): string[] => text.split(/[\s,]+/).filter((word) => word !== '');

/** Exactly `count` numbers from some words of a line. */
export function numbersOf(words: readonly string[], count: number, what: string, place: Place): number[] {
  const numbers = words.map(parseFortranNumber).filter((value) => value !== undefined);
  if (words.length === count && numbers.length === count) return numbers;
  throw new InputError(
    `${what} is ${quoted(words.join(' '))}`,
    `Give ${count === 1 ? 'one number' : `${count} numbers`}, with a point for decimals and no unit.`,
    place,
  );
}

export function vectorOf(words: readonly string[], what: string, place: Place, factor = 1): Vec3 {
  const numbers = numbersOf(words, 3, what, place);
  return checkComponents(
    vec3((axis) => factor * numbers[axis]),
    what,
    place,
  );
}
