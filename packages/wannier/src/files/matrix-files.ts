// seed_tb.dat, seed_hr.dat and files in the layout of seed_r.dat.
import {
  InputError,
  type Mat3,
  MAX_ORBITALS,
  parseFortranNumber,
  readText,
  type Source,
  type TextReader,
  type Vec3,
} from '@hall/core';
import { checkCell } from '@hall/core/formats';
import { cellKey } from '@hall/core/math';
import { showCell } from '../cells.js';
import { checkMemory, type ReadLimits } from '../memory.js';
import { cellIndices, firstLine, I5, type MatrixTable, readTable, SAME_RUN } from './matrix-table.js';

export interface HamiltonianTable extends MatrixTable {
  /** The degeneracy of each cell. */
  readonly weights: readonly number[];
}

export interface HamiltonianFile {
  readonly hamiltonian: HamiltonianTable;
  readonly lattice?: Mat3;
  readonly position?: MatrixTable;
}

export interface TableLimits extends ReadLimits {
  /** How many tables of the Hamiltonian's size the whole model has. */
  readonly tableCount: number;
}

/** Peak bytes for each element: a table and its operator, then line numbers, images and working space. */
const BYTES_PER_TABLE = 45;
const BYTES_SHARED = 50;

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';

/** The time in hours of Wannier90's header, "written on 3Feb2020 at 14:05:09". */
export function timeOf(comment: string): number | undefined {
  const [, day, month, year, hour, minute] =
    /^\s*written on +(\d+)([A-Z][a-z]{2})(\d{4}) at +(\d+):(\d+)/.exec(comment) ?? [];
  if (!month || !MONTHS.includes(month)) return undefined;
  return Date.UTC(+year, MONTHS.indexOf(month) / 3, +day, +hour, +minute) / 3.6e6;
}

/** Moves to the first line of data, past the opening comment, which may also be blank or missing. Gives its time. */
async function skipComment(
  reader: TextReader,
  expected: string,
  wordCount: number,
): Promise<number | undefined> {
  await reader.requireLine(expected);
  const comment = reader.rest();
  const words = comment.split(/\s+/);
  const isData = words.length === wordCount && words.every((word) => parseFortranNumber(word) !== undefined);
  if (!isData) await reader.requireLine(expected);
  return timeOf(comment);
}

/** A count on a line of its own, which a comment may end. */
function readCount(reader: TextReader, what: string): number {
  const count = reader.integer();
  if (!/^[!#]/.test(reader.rest())) reader.endLine();
  if (count < 1) throw reader.error(`the number of ${what} is ${count}`, 'Check the header of the file.');
  return count;
}

async function readWeights(reader: TextReader, cellCount: number): Promise<number[]> {
  const weights: number[] = [];
  while (weights.length < cellCount) {
    await reader.requireLine('the end of the degeneracy weights');
    const remedy = `Check the header, which announces ${cellCount} cells, each with a weight from 1 up.`;
    if (/\d\.\d/.test(reader.rest())) throw reader.error(`the weights end after ${weights.length}`, remedy);
    while (!reader.atLineEnd()) {
      const weight = reader.integer(I5);
      if (weight < 1) throw reader.error(`${weight} stands where a degeneracy weight should be`, remedy);
      if (weights.push(weight) > cellCount) throw reader.error('there are more weights than cells', remedy);
    }
  }
  return weights;
}

/** Reads from the line with the number of functions to the end of the Hamiltonian. */
async function readHamiltonian(
  reader: TextReader,
  cellAbove: boolean,
  limits: TableLimits,
): Promise<HamiltonianTable> {
  const size = readCount(reader, 'functions');
  const place = { file: reader.name, line: reader.line };
  await reader.requireLine('the number of cells');
  const cellCount = readCount(reader, 'cells');
  const bytes = size ** 2 * cellCount * (BYTES_PER_TABLE * limits.tableCount + BYTES_SHARED);
  checkMemory(bytes, `${size} functions on ${cellCount} cells`, limits, place);
  if (size > MAX_ORBITALS || size ** 2 * cellCount >= 2 ** 30) {
    throw new InputError(
      `${size} functions on ${cellCount} cells are too many`,
      `Keep to ${MAX_ORBITALS} functions and 2³⁰ matrix elements.`,
      place,
    );
  }
  const weights = await readWeights(reader, cellCount);
  const table = await readTable(reader, { size, cellCount, componentCount: 1, cellAbove }, 'the Hamiltonian');
  return { ...table, weights };
}

/** Reading to the end also verifies the checksum of a packed file. */
export async function requireEnd(reader: TextReader): Promise<void> {
  if (!(await reader.nextLine())) return;
  throw reader.error(
    'the file goes on after the last element that its header announces',
    'Check the counts in the header, and that two files were not joined.',
  );
}

function checkCells(table: MatrixTable, hamiltonian: MatrixTable): MatrixTable {
  const known = cellIndices(hamiltonian.cells);
  const stray = table.cells.findIndex((cell) => !known.has(cellKey(cell)));
  if (stray < 0) return table;
  throw new InputError(
    `R = ${showCell(table.cells[stray])} is not a cell of the Hamiltonian in ${hamiltonian.file}`,
    SAME_RUN,
    { file: table.file, line: firstLine(table, stray) },
  );
}

/** Wannier90 always writes the position matrix. Other programs, such as WannierBerri, may end the file before it. */
export function readTb(source: Source, limits: TableLimits): Promise<HamiltonianFile> {
  return readText(
    source,
    async (reader) => {
      const writtenAt = await skipComment(reader, 'the lattice', 3);
      const place = { file: reader.name, line: reader.line };
      const rows: Vec3[] = [];
      while (rows.length < 3) {
        rows.push([reader.number(), reader.number(), reader.number()]);
        reader.endLine();
        await reader.requireLine('the number of functions');
      }
      const lattice = checkCell([rows[0], rows[1], rows[2]], place);
      const hamiltonian = await readHamiltonian(reader, true, limits);
      if (writtenAt === undefined && !(await reader.nextLine())) return { lattice, hamiltonian };
      if (writtenAt !== undefined) await reader.requireLine('the position matrix');
      const shape = { size: hamiltonian.size, cellCount: hamiltonian.cells.length, cellAbove: true };
      const position = await readTable(
        reader,
        { ...shape, componentCount: 3, begun: true },
        'the position matrix',
      );
      await requireEnd(reader);
      return {
        lattice,
        hamiltonian: { ...hamiltonian, writtenAt },
        position: checkCells({ ...position, writtenAt }, hamiltonian),
      };
    },
    limits,
  );
}

export function readHr(source: Source, limits: TableLimits): Promise<HamiltonianFile> {
  return readText(
    source,
    async (reader) => {
      const writtenAt = await skipComment(reader, 'the number of functions', 1);
      const hamiltonian = await readHamiltonian(reader, false, limits);
      await requireEnd(reader);
      return { hamiltonian: { ...hamiltonian, writtenAt } };
    },
    limits,
  );
}

/** A vector operator on the Hamiltonian's cells or, where `homeAlone` allows it, on R = 0 alone. */
export function readVectorTable(
  source: Source,
  hamiltonian: MatrixTable,
  options: ReadLimits & { readonly homeAlone?: boolean },
): Promise<MatrixTable> {
  return readText(
    source,
    async (reader) => {
      const mismatch = (count: number, what: string, wanted: number): InputError =>
        reader.error(`the file has ${count} ${what}, but ${hamiltonian.file} has ${wanted}`, SAME_RUN);
      const writtenAt = await skipComment(reader, 'the number of functions', 1);
      const size = readCount(reader, 'functions');
      if (size !== hamiltonian.size) throw mismatch(size, 'functions', hamiltonian.size);
      await reader.requireLine('the number of cells');
      const cellCount = readCount(reader, 'cells');
      const fewer =
        cellCount !== hamiltonian.cells.length && mismatch(cellCount, 'cells', hamiltonian.cells.length);
      if (fewer && !(options.homeAlone && cellCount === 1)) throw fewer;
      const table = await readTable(
        reader,
        { size, cellCount, componentCount: 3, cellAbove: false },
        'the matrices',
      );
      if (fewer && cellKey(table.cells[0]) !== 0) throw fewer;
      await requireEnd(reader);
      return checkCells({ ...table, writtenAt }, hamiltonian);
    },
    options,
  );
}
