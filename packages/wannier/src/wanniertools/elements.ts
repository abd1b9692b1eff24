// The Hamiltonian as WannierTools reads it: lines "R i j Re Im" in any order, after a header whose lines may end in anything.
// A dense file counts functions and cells, and gives weights. A sparse one counts lines, functions and perhaps cells.
import { baseName, InputError, readText, type Source, type TextReader, type Vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { cellKey, HOME } from '@hall/core/math';
import { showCell } from '../cells.js';
import { type HamiltonianTable, requireEnd, timeOf } from '../files/matrix-files.js';
import { I5, MAX_ENERGY, readBounded, readCell, readElement, showElement } from '../files/matrix-table.js';
import { checkMemory, type ReadLimits } from '../memory.js';
import type { Input } from './input.js';

/** The lines of a file. Line n gives element `elements[n]` of `cells[cellOf[n]]`. */
export interface Elements extends Pick<
  HamiltonianTable,
  'file' | 'size' | 'cells' | 'weights' | 'writtenAt'
> {
  readonly cellOf: Uint32Array;
  readonly elements: Uint32Array;
  readonly values: Float64Array;
  readonly lines: Uint32Array;
}

/** Peak bytes for each line of the file, and for each element of a full table. */
const BYTES = { line: 130, element: 95 };

const CHECK_COUNTS = 'Check the counts in the header, and that no line was lost or repeated.';

async function readCount(reader: TextReader, what: string): Promise<number> {
  await reader.requireLine(`the number of ${what}`);
  const count = reader.integer();
  if (count < 1) throw reader.error(`the number of ${what} is ${count}`, 'Check the header of the file.');
  return count;
}

/** Fortran ignores what follows the last weight on its line. */
async function readWeights(reader: TextReader, count: number, input: Input): Promise<number[]> {
  const weights: number[] = [];
  while (weights.length < count) {
    await reader.requireLine('the end of the degeneracy weights');
    const remedy = `Check the header, which announces ${count} cells. For a sparse file set Is_Sparse in ${baseName(input.file)}.`;
    if (/^[^!#]*\d\.\d/.test(reader.rest()))
      throw reader.error(`the weights end after ${weights.length}`, remedy);
    while (weights.length < count && !reader.atLineEnd() && !/^[!#]/.test(reader.rest())) {
      const weight = reader.integer(I5);
      if (weight < 1) throw reader.error(`${weight} stands where a degeneracy weight should be`, remedy);
      weights.push(weight);
    }
  }
  return weights;
}

function checkSize(
  size: number,
  { file, projectors, spinors, sparse, projectorsPlace }: Input,
  reader: TextReader,
): void {
  const wanted = projectors.length * (spinors ? 2 : 1);
  if (size === wanted) return;
  throw new InputError(
    `${projectors.length} projectors with SOC = ${Number(spinors)} are ${wanted} functions, but ${baseName(reader.name)} has ${size}`,
    `Check PROJECTORS, which lists each orbital once for both spins, then SOC and Is_Sparse, which is ${sparse}.`,
    { ...projectorsPlace, file },
  );
}

async function readLinesOf(reader: TextReader, size: number, count: number) {
  const [cellOf, elements, lines] = [0, 1, 2].map(() => new Uint32Array(count));
  const values = new Float64Array(2 * count);
  const cells: Vec3[] = [];
  const indices = new Map<number, number>();
  for (let n = 0; n < count; n++) {
    if (n > 0 && !reader.tryLine() && !(await reader.nextLine()))
      throw reader.error(
        `the file ends after ${n} of its ${count} elements, so it is cut short`,
        RESTORE_FILE,
      );
    const cell = readCell(reader);
    const key = cellKey(cell);
    if (!indices.has(key)) indices.set(key, cells.push(cell) - 1);
    cellOf[n] = indices.get(key)!;
    elements[n] = readElement(reader, size);
    values[2 * n] = readBounded(reader, MAX_ENERGY);
    values[2 * n + 1] = readBounded(reader, MAX_ENERGY);
    lines[n] = reader.line;
    if (!reader.atLineEnd() && !/^[!#]/.test(reader.rest())) reader.endLine();
  }
  await requireEnd(reader);
  return { cells, cellOf, elements, values, lines };
}

/** Programs that write a model by hand may count too many cells, and fill the last ones with zeros at R = 0. */
function withoutPadding(list: Elements): Elements {
  const { size, cells, cellOf, elements, values, lines, weights } = list;
  const count = size ** 2 * cells.length;
  const isPadding =
    count < elements.length &&
    values.subarray(2 * count).every((value) => value === 0) &&
    cellOf.subarray(count).every((cell) => cellKey(cells[cell]) === 0);
  if (!isPadding) return list;
  return {
    ...list,
    cellOf: cellOf.subarray(0, count),
    elements: elements.subarray(0, count),
    values: values.subarray(0, 2 * count),
    lines: lines.subarray(0, count),
    weights: weights.slice(0, cells.length),
  };
}

export function readElements(source: Source, input: Input, limits: ReadLimits): Promise<Elements> {
  return readText(
    source,
    async (reader) => {
      await reader.requireLine('its header');
      // The first line is a comment. A blank one has been skipped.
      const writtenAt = timeOf(reader.rest());
      const what = input.sparse ? 'lines' : 'functions';
      const first =
        reader.line > 1 && /^\d+(\s|$)/.test(reader.rest())
          ? reader.integer()
          : await readCount(reader, what);
      const place = { file: reader.name, line: reader.line };
      const second = await readCount(reader, input.sparse ? 'functions' : 'cells');
      const size = input.sparse ? second : first;
      checkSize(size, input, reader);
      const count = input.sparse ? first : size ** 2 * second;
      checkMemory(count * BYTES.line, `${count} elements`, limits, place);
      if (count < 1 || count >= 2 ** 30)
        throw new InputError(`there cannot be ${count} elements`, CHECK_COUNTS, place);
      const weights = input.sparse ? undefined : await readWeights(reader, second, input);
      await reader.requireLine('the first element');
      if (input.sparse && /^\d+\s*([!#]|$)/.test(reader.rest()))
        await reader.requireLine('the first element');
      const read = await readLinesOf(reader, size, count);
      const found = { ...read, file: reader.name, size, writtenAt };
      if (!weights) return { ...found, weights: read.cells.map(() => 1) };
      const list = withoutPadding({ ...found, weights });
      if (list.weights.length !== list.cells.length)
        throw new InputError(
          `the file has ${read.cells.length} cells instead of ${second}`,
          CHECK_COUNTS,
          place,
        );
      return list;
    },
    limits,
  );
}

export function repeatedElement(
  { file, size, cells, cellOf, elements, lines }: Elements,
  n: number,
  earlier: number,
): InputError {
  return new InputError(
    `element ${showElement(elements[n], size)} of R = ${showCell(cells[cellOf[n]])} repeats line ${earlier}`,
    CHECK_COUNTS,
    { file, line: lines[n] },
  );
}

/** Full matrices, with zeros for what a sparse file leaves out, and always one for R = 0. */
export function tableOf(list: Elements, limits: ReadLimits): HamiltonianTable {
  const { file, size, writtenAt, cellOf, elements, values } = list;
  const hasHome = list.cells.some((cell) => cellKey(cell) === 0);
  const cells = hasHome ? list.cells : [...list.cells, HOME];
  checkMemory(
    size ** 2 * cells.length * BYTES.element,
    `${size} functions on ${cells.length} cells`,
    limits,
    { file },
  );
  const matrices = cells.map(() => new Float64Array(2 * size ** 2));
  const lines = cells.map(() => new Uint32Array(size ** 2));
  elements.forEach((element, n) => {
    const cell = cellOf[n];
    if (lines[cell][element]) throw repeatedElement(list, n, lines[cell][element]);
    lines[cell][element] = list.lines[n];
    matrices[cell][2 * element] = values[2 * n];
    matrices[cell][2 * element + 1] = values[2 * n + 1];
  });
  const weights = cells.map((_, cell) => list.weights[cell] ?? 1);
  return { file, size, cells, weights, writtenAt, components: [matrices], lines };
}
