// seed_wsvec.dat: for each "R i j" a count, then that many supercell translations T.
// With write_ndegen_applied in its header, the tables of the run already hold each element at its R + T.
import { type InputError, readText, type Source, type TextReader, type Vec3 } from '@hall/core';
import { cellKey, HOME, plus } from '@hall/core/math';
import { showCell } from '../cells.js';
import type { ReadLimits } from '../memory.js';
import { Images } from './images.js';
import type { HamiltonianTable } from './matrix-files.js';
import { cellIndices, I5, type MatrixTable, readCell, SAME_RUN, showElement } from './matrix-table.js';
import type { Win } from './win.js';

/** Far more than the 48 images that symmetry can make equivalent. */
const MAX_IMAGES = 1000;

/** Takes the file one line at a time, which keeps the loop over lines free of promises. */
class WsvecParser {
  readonly images: Images;
  /** The entries whose translations have all been read. */
  finished = 0;

  private readonly known: Map<number, number>;
  private expected: 'entry' | 'count' | 'translation' = 'entry';
  private cell = HOME;
  private entry = 0;
  private remaining = 0;

  constructor(
    private readonly reader: TextReader,
    private readonly hamiltonian: MatrixTable,
    private readonly win?: Win,
  ) {
    this.known = cellIndices(hamiltonian.cells);
    this.images = new Images(hamiltonian.cells.length * hamiltonian.size ** 2);
  }

  takeBufferedLines(): void {
    do {
      if (this.expected === 'entry') this.takeEntry();
      else if (this.expected === 'count') this.takeCount();
      else this.takeTranslation();
      this.reader.endLine();
    } while (this.reader.tryLine());
  }

  private takeEntry(): void {
    const { reader } = this;
    const { size, file } = this.hamiltonian;
    this.cell = readCell(reader);
    const index = this.known.get(cellKey(this.cell));
    if (index === undefined)
      throw reader.error(`R = ${showCell(this.cell)} is not a cell of ${file}`, SAME_RUN);
    const row = reader.integer(I5);
    const column = reader.integer(I5);
    if (row < 1 || row > size || column < 1 || column > size) {
      throw reader.error(
        `there is no element (${row}, ${column}), as ${file} has ${size} functions`,
        SAME_RUN,
      );
    }
    const element = (row - 1) * size + column - 1;
    this.entry = index * size ** 2 + element;
    if (this.images.counts[this.entry] !== 0) {
      throw reader.error(
        `element ${showElement(element, size)} of R = ${showCell(this.cell)} occurs twice`,
        'Check that no line was repeated, and that two files were not joined.',
      );
    }
    this.expected = 'count';
  }

  private takeCount(): void {
    this.remaining = this.reader.integer();
    if (this.remaining < 1 || this.remaining > MAX_IMAGES) {
      throw this.reader.error(
        `an element cannot have ${this.remaining} images`,
        'Check that no line was lost.',
      );
    }
    this.expected = 'translation';
  }

  private takeTranslation(): void {
    const translation = readCell(this.reader);
    this.checkPeriod(translation);
    this.images.add(this.entry, plus(this.cell, translation));
    if (--this.remaining > 0) return;
    this.finished++;
    this.expected = 'entry';
  }

  private checkPeriod(translation: Vec3): void {
    const mesh = this.win?.mesh;
    if (!mesh || !(translation[0] % mesh[0] || translation[1] % mesh[1] || translation[2] % mesh[2])) return;
    throw this.reader.error(
      `T = ${showCell(translation)} is not a multiple of mp_grid = ${mesh.join(' ')} in ${this.win?.file}`,
      SAME_RUN,
    );
  }
}

/** A table with its images applied has the weights 1 and every cell R + T, which no other has unless all T are 0. */
async function checkApplied(reader: TextReader, { cells, weights, file }: HamiltonianTable): Promise<void> {
  const mismatch = (): InputError =>
    reader.error(`the file is of a run with write_ndegen_applied, but ${file} is not`, SAME_RUN);
  if (weights.some((weight) => weight !== 1)) throw mismatch();
  const known = cellIndices(cells);
  while (reader.tryLine() || (await reader.nextLine())) {
    const cell = readCell(reader);
    if (!reader.tryLine()) await reader.requireLine('the number of images');
    for (let left = reader.integer(); left > 0; left--) {
      if (!reader.tryLine()) await reader.requireLine('the last image');
      if (!known.has(cellKey(plus(cell, readCell(reader))))) throw mismatch();
    }
  }
}

export function readWsvec(
  source: Source,
  hamiltonian: HamiltonianTable,
  win: Win | undefined,
  limits: ReadLimits,
): Promise<{ images?: Images; imagesApplied: boolean }> {
  return readText(
    source,
    async (reader) => {
      await reader.requireLine('the first element');
      if (/write_ndegen_applied\s*=\s*\.?t/i.test(reader.rest())) {
        await checkApplied(reader, hamiltonian);
        return { imagesApplied: true };
      }
      const parser = new WsvecParser(reader, hamiltonian, win);
      if (/[^\s\d+-]/.test(reader.rest())) await reader.requireLine('the first element');
      do parser.takeBufferedLines();
      while (await reader.nextLine());
      const { images, finished } = parser;
      if (finished === images.counts.length) return { images, imagesApplied: false };
      throw reader.error(
        `the file ends after ${finished} of the ${images.counts.length} elements of ${hamiltonian.file}`,
        `It is cut short or from another run. ${SAME_RUN}`,
      );
    },
    limits,
  );
}
