// FORCE_SETS and FORCE_CONSTANTS, in the units of the calculator.
import { type Mat3, readText, type Source, type TextReader, type Vec3 } from '@hall/core';
import { wordsOf } from '@hall/core/formats';
import { endFile, nextInteger, nextMatrix, nextValue, nextVector } from '../rows.js';

/** One atom of the supercell moved, and the forces on all. */
export interface Displacement {
  /** From 0. */
  readonly atom: number;
  readonly shift: Vec3;
  readonly forces: readonly Vec3[];
}

/** All atoms of the supercell moved at once: three numbers for each. */
export interface Snapshot {
  readonly shifts: Float64Array;
  readonly forces: Float64Array;
}

/** One of the two lists is empty. phonopy calls them type 1 and type 2. */
export interface ForceSets {
  readonly displacements: readonly Displacement[];
  readonly snapshots: readonly Snapshot[];
}

/** Φ between one atom of the supercell and all. */
export interface Row {
  readonly atom: number;
  readonly blocks: readonly Mat3[];
}

export interface Expected {
  /** The file that gives the supercell, and its number of atoms. */
  readonly yaml: string;
  readonly count: number;
  /** The forces of a displacement, if there may be more than atoms. */
  readonly forceCount?: number;
  /** What to do about another number of atoms. */
  readonly remedy?: string;
  readonly signal?: AbortSignal;
}

export const SAME_RUN = 'Give files of the same calculation.';

/** Of a FORCE_SETS of type 2: snapshots times atoms. */
const MOST_LINES = 4e6;

function checkCount(reader: TextReader, found: number, { yaml, count, remedy }: Expected): void {
  if (found !== count)
    throw reader.error(`the supercell has ${found} atoms, but ${count} in ${yaml}`, remedy ?? SAME_RUN);
}

function atomIndex(reader: TextReader, label: number, { yaml, count }: Expected): number {
  if (label >= 1 && label <= count) return label - 1;
  throw reader.error(`there is no atom ${label} among the ${count} of ${yaml}`, SAME_RUN);
}

/** Each line holds the displacement of an atom and its force. The reader stands on the first. */
async function readSnapshots(reader: TextReader, { yaml, count, remedy }: Expected): Promise<Snapshot[]> {
  const snapshots: Snapshot[] = [];
  let lines = 0;
  do {
    if (lines === MOST_LINES) {
      throw reader.error(`there are more than ${MOST_LINES} lines of forces`, 'Give fewer snapshots.');
    }
    const start = 3 * (lines++ % count);
    if (start === 0)
      snapshots.push({ shifts: new Float64Array(3 * count), forces: new Float64Array(3 * count) });
    const { shifts, forces } = snapshots[snapshots.length - 1];
    for (let axis = 0; axis < 3; axis++) shifts[start + axis] = nextValue(reader);
    for (let axis = 0; axis < 3; axis++) forces[start + axis] = nextValue(reader);
    reader.endLine();
  } while (reader.tryLine() || (await reader.nextLine()));
  if (lines % count === 0) return snapshots;
  throw reader.error(
    `the ${lines} lines of forces are no whole snapshots of the ${count} atoms of ${yaml}`,
    `Copy the file again if it is cut short. ${remedy ?? SAME_RUN}`,
  );
}

export function parseForceSets(source: Source, expected: Expected): Promise<ForceSets> {
  const parse = async (reader: TextReader) => {
    await reader.requireLine('the number of atoms');
    if (wordsOf(reader.rest()).length === 6) {
      return { displacements: [], snapshots: await readSnapshots(reader, expected) };
    }
    const count = reader.integer();
    if (count !== expected.forceCount) checkCount(reader, count, expected);
    const total = await nextInteger(reader, 'the number of displacements');
    const displacements: Displacement[] = [];
    while (displacements.length < total) {
      const what = `displacement ${displacements.length + 1} of ${total}`;
      const atom = atomIndex(reader, await nextInteger(reader, what), expected);
      const shift = await nextVector(reader, what);
      const forces: Vec3[] = [];
      while (forces.length < count) forces.push(await nextVector(reader, `the last force of ${what}`));
      displacements.push({ atom, shift, forces });
    }
    await endFile(reader, `its ${total} displacements`);
    return { displacements, snapshots: [] };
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
