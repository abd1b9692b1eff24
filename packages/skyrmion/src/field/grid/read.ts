import {
  breathe,
  checkNames,
  InputError,
  parseFortranNumber,
  readText,
  type Source,
  type TaskControl,
} from '@hall/core';
import { type Line, wordsOf } from '@hall/core/formats';
import { checkLattice, isVec3, meshSize } from '@hall/core/math';
import { isCounts } from '../cells.js';
import type { GridInput, ScalarGrid } from '../types.js';
import { readCube } from './cube.js';
import { currentLine, readXsf } from './xsf.js';

/** Reads a Gaussian cube file or an XSF file with one 3D grid, told apart by content. */
export async function readGrid(
  source: Source,
  control: Pick<TaskControl, 'signal'> = {},
): Promise<ScalarGrid> {
  checkNames(control, ['signal']);
  return readText(
    source,
    async (reader) => {
      // A cube file begins with two lines of any text, or of none.
      const passed: Line[] = [];
      await reader.requireLine('its header');
      while (reader.line < 3) {
        passed.push(currentLine(reader));
        await reader.requireLine('its header');
      }
      const words = wordsOf(reader.rest());
      const isCube =
        words.length >= 4 &&
        words.every((word) => parseFortranNumber(word) !== undefined) &&
        !passed.some(({ text }) => /^(ATOMS|PRIMCOORD)$/i.test(text));
      return isCube ? readCube(reader) : readXsf(reader, passed);
    },
    control,
  );
}

export async function loadGrid(input: GridInput, signal?: AbortSignal): Promise<ScalarGrid> {
  await breathe(signal);
  if (!('values' in input)) return readGrid(input, { signal });
  const { name: file, lattice, origin, shape, values } = input;
  checkLattice(lattice, { file });
  if (
    isVec3(origin) &&
    isCounts(shape, 1) &&
    values.length === meshSize(shape) &&
    values.every(Number.isFinite)
  )
    return input;
  throw new InputError('the grid is malformed', 'Give an origin, and one finite value for each point.', {
    file,
  });
}
