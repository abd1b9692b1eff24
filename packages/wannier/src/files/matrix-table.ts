import { InputError, MAX_CELL_INDEX, type TextReader, type Vec3 } from '@hall/core';
import { cellKey } from '@hall/core/math';
import { showCell } from '../cells.js';

/** The width of Wannier90's integer columns. */
export const I5 = 5;

export const SAME_RUN = 'Use the files of one Wannier90 run.';
const CHECK_COUNTS = 'Check the counts in the header, and that no line was lost or repeated.';

/** Far above any position in Å or moment in ħ, and any energy in eV, even one that pushes an orbital away. */
export const MAX_LENGTH = 1e5;
export const MAX_ENERGY = 1e12;

/** Reads a number, and refuses one that only a failed run or a damaged file can hold. */
export function readBounded(reader: TextReader, limit: number): number {
  const value = reader.number();
  if (Math.abs(value) <= limit) return value;
  throw reader.error(
    `${value.toExponential(1)} is too large to be physical`,
    'The file is damaged, or the run that wrote it failed: write it again.',
  );
}

/** The matrices of a file as they stand there, before weights and images. */
export interface MatrixTable {
  readonly file: string;
  readonly size: number;
  readonly cells: readonly Vec3[];
  /** `components[c][cell]` holds the real and imaginary parts of a matrix, row after row. */
  readonly components: readonly (readonly Float64Array[])[];
  /** The line of each element of each cell. */
  readonly lines: readonly Uint32Array[];
  /** The time in hours at which Wannier90 wrote the file. Other programs' files have none. */
  readonly writtenAt?: number;
}

export interface TableShape {
  readonly size: number;
  readonly cellCount: number;
  readonly componentCount: 1 | 3;
  /** `_tb.dat` gives R on a line above each matrix; the other files repeat it on every line. */
  readonly cellAbove: boolean;
  /** Whether the reader is already on the first line of the table. */
  readonly begun?: boolean;
}

export function readCell(reader: TextReader): Vec3 {
  const cell: Vec3 = [reader.integer(I5), reader.integer(I5), reader.integer(I5)];
  if (Math.max(Math.abs(cell[0]), Math.abs(cell[1]), Math.abs(cell[2])) > MAX_CELL_INDEX) {
    throw reader.error(`${showCell(cell)} is too far for a cell`, `Its indices may reach ${MAX_CELL_INDEX}.`);
  }
  return cell;
}

/** Reads "i j" as the index of an element. */
export function readElement(reader: TextReader, size: number): number {
  const row = reader.integer(I5);
  const column = reader.integer(I5);
  if (row < 1 || row > size || column < 1 || column > size) {
    throw reader.error(`there is no element (${row}, ${column}) among ${size} functions`, CHECK_COUNTS);
  }
  return (row - 1) * size + column - 1;
}

export const showElement = (element: number, size: number): string =>
  `(${Math.floor(element / size) + 1}, ${(element % size) + 1})`;

/** One cell's matrices. Their elements may come in any order, each once. */
class CellMatrices {
  readonly matrices: Float64Array[];
  readonly lines: Uint32Array;
  cell?: Vec3;
  private count = 0;

  constructor(private readonly shape: TableShape) {
    this.lines = new Uint32Array(shape.size ** 2);
    this.matrices = Array.from({ length: shape.componentCount }, () => new Float64Array(2 * shape.size ** 2));
  }

  /** Reads the current line and those after it that are in memory. True once the block is whole. */
  fill(reader: TextReader): boolean {
    const { matrices, lines, shape } = this;
    const limit = shape.componentCount === 1 ? MAX_ENERGY : MAX_LENGTH;
    do {
      if (!shape.cellAbove) this.checkCell(reader);
      const element = readElement(reader, shape.size);
      if (lines[element] !== 0) {
        throw reader.error(
          `element ${showElement(element, shape.size)} repeats line ${lines[element]}`,
          CHECK_COUNTS,
        );
      }
      lines[element] = reader.line;
      for (const matrix of matrices) {
        matrix[2 * element] = readBounded(reader, limit);
        matrix[2 * element + 1] = readBounded(reader, limit);
      }
      reader.endLine();
      if (++this.count === lines.length) return true;
    } while (reader.tryLine());
    return false;
  }

  private checkCell(reader: TextReader): void {
    const cell = readCell(reader);
    this.cell ??= cell;
    if (cellKey(cell) === cellKey(this.cell)) return;
    throw reader.error(
      `R = ${showCell(this.cell)} ends after ${this.count} of its ${this.lines.length} elements`,
      CHECK_COUNTS,
    );
  }
}

export async function readTable(reader: TextReader, shape: TableShape, what: string): Promise<MatrixTable> {
  const blocks: CellMatrices[] = [];
  const seen = new Set<number>();
  while (blocks.length < shape.cellCount) {
    const expected = `the end of ${what} for cell ${blocks.length + 1} of ${shape.cellCount}`;
    if (blocks.length > 0 || !shape.begun) await reader.requireLine(expected);
    const block = new CellMatrices(shape);
    const place = { file: reader.name, line: reader.line };
    if (shape.cellAbove) {
      block.cell = readCell(reader);
      reader.endLine();
      await reader.requireLine(expected);
    }
    while (!block.fill(reader)) await reader.requireLine(expected);
    const key = cellKey(block.cell!);
    if (seen.has(key)) throw new InputError(`R = ${showCell(block.cell!)} occurs twice`, CHECK_COUNTS, place);
    seen.add(key);
    blocks.push(block);
  }
  return {
    file: reader.name,
    size: shape.size,
    cells: blocks.map(({ cell }) => cell!),
    components: blocks[0].matrices.map((_, c) => blocks.map(({ matrices }) => matrices[c])),
    lines: blocks.map(({ lines }) => lines),
  };
}

export function cellIndices(cells: readonly Vec3[]): Map<number, number> {
  return new Map(cells.map((cell, index) => [cellKey(cell), index]));
}

/** The first line of a cell's matrix. */
export const firstLine = ({ lines }: MatrixTable, cell: number): number =>
  lines[cell].reduce((first, line) => Math.min(first, line));
