// FORCE_SETS and FORCE_CONSTANTS, in the units of the calculator.
import { readText, type Mat3, type Source, type TextReader, type Vec3 } from '@hall/core';
import { wordsOf } from '@hall/core/internal';
import { endFile, nextInteger, nextMatrix, nextVector } from '../rows.js';

/** One atom of the supercell moved, and the forces on all. */
export interface Displacement {
  /** From 0. */
  readonly atom: number;
  readonly shift: Vec3;
  readonly forces: readonly Vec3[];
}

/** Φ between one atom of the supercell and all. */
export interface Row {
  readonly atom: number;
  readonly blocks: readonly Mat3[];
}

interface Expected {
  /** The file that gives the supercell, and its number of atoms. */
  readonly yaml: string;
  readonly count: number;
  readonly signal?: AbortSignal;
}

export const SAME_RUN = 'Give files of the same calculation.';
export const WRITE_CONSTANTS = 'Let phonopy write the text file FORCE_CONSTANTS, with --writefc.';

function checkCount(reader: TextReader, found: number, { yaml, count }: Expected): void {
  if (found !== count)
    throw reader.error(`the supercell has ${found} atoms, but ${count} in ${yaml}`, SAME_RUN);
}

function atomIndex(reader: TextReader, label: number, { yaml, count }: Expected): number {
  if (label >= 1 && label <= count) return label - 1;
  throw reader.error(`there is no atom ${label} among the ${count} of ${yaml}`, SAME_RUN);
}

export function parseForceSets(source: Source, expected: Expected): Promise<Displacement[]> {
  const parse = async (reader: TextReader) => {
    await reader.requireLine('the number of atoms');
    if (wordsOf(reader.rest()).length === 6) {
      throw reader.error('this FORCE_SETS is of type 2, with all atoms displaced at once', WRITE_CONSTANTS);
    }
    checkCount(reader, reader.integer(), expected);
    const total = await nextInteger(reader, 'the number of displacements');
    const displacements: Displacement[] = [];
    while (displacements.length < total) {
      const what = `displacement ${displacements.length + 1} of ${total}`;
      const atom = atomIndex(reader, await nextInteger(reader, what), expected);
      const shift = await nextVector(reader, what);
      const forces: Vec3[] = [];
      while (forces.length < expected.count)
        forces.push(await nextVector(reader, `the last force of ${what}`));
      displacements.push({ atom, shift, forces });
    }
    await endFile(reader, `its ${total} displacements`);
    return displacements;
  };
  return readText(source, parse, { signal: expected.signal });
}

/** Compact or full. Of a full file only the rows of the atoms `wanted` are kept. */
export function parseForceConstants(
  source: Source,
  expected: Expected,
  wanted: readonly number[],
): Promise<Row[]> {
  const parse = async (reader: TextReader) => {
    await reader.requireLine('the number of atoms');
    const total = reader.integer();
    checkCount(reader, reader.atLineEnd() ? total : reader.integer(), expected);
    const rows: Row[] = [];
    for (let row = 0; row < total; row++) {
      const what = `the end of row ${row + 1} of ${total}`;
      const blocks: Mat3[] = [];
      let atom = total === expected.count ? row : undefined;
      while (blocks.length < expected.count) {
        await reader.requireLine(what);
        const [first, second] = [reader.integer(), reader.integer()];
        reader.endLine();
        atom ??= atomIndex(reader, first, expected);
        if (first !== atom + 1 || second !== blocks.length + 1) {
          throw reader.error(
            `the block ${first} ${second} stands in place of ${atom + 1} ${blocks.length + 1}`,
            'List the blocks in order, as phonopy does.',
          );
        }
        blocks.push(await nextMatrix(reader, what));
      }
      if (total < expected.count || wanted.includes(row)) rows.push({ atom: atom!, blocks });
    }
    await endFile(reader, `its ${total} rows`);
    return rows;
  };
  return readText(source, parse, { signal: expected.signal });
}
