// XSF files: lengths are in Å, the first index runs fastest, and the far edges repeat the near ones.
import { InputError, mat3, type TextReader, type Vec3, vec3 } from '@hall/core';
import { type Line, vectorOf, wordsOf } from '@hall/core/formats';
import { checkLattice, meshSize } from '@hall/core/math';
import { indicesOf, wrappedIndex } from '../cells.js';
import type { ScalarGrid } from '../types.js';
import { checkShape, readValues } from './values.js';

const GRID_START = /^(BEGIN_)?DATAGRID_?3D/i;
const GRID_END = /^END_DATAGRID_?3D/i;

/** The mismatch of opposite edges that rounding explains, relative to the largest value. */
const EDGE_TOLERANCE = 1e-3;

export const currentLine = (reader: TextReader): Line => ({
  file: reader.name,
  line: reader.line,
  text: reader.rest(),
});

/** Passes everything before the first grid, and keeps the atoms. */
async function readHeader(reader: TextReader, passed: readonly Line[]): Promise<Vec3[]> {
  const atoms: Vec3[] = [];
  let [inAtoms, inBlock] = [false, false];
  function take(line: Line): void {
    const words = wordsOf(line.text.replace(/#.*/, ''));
    if (/^BEGIN_BLOCK/i.test(line.text)) inBlock = true;
    if (words.length > 0 && words.length < 4 && /^[a-z]{3}/i.test(words[0]))
      inAtoms = /^(PRIMCOORD|ATOMS)$/i.test(words[0]);
    else if (inAtoms && !inBlock && words.length > 2)
      atoms.push(vectorOf(words.slice(1, 4), "the atom's place", line));
  }
  passed.forEach(take);
  while (!GRID_START.test(reader.rest())) {
    take(currentLine(reader));
    if (await reader.nextLine()) continue;
    throw reader.error(
      'the file has neither a cube header on its third line nor an XSF DATAGRID_3D',
      'Write it with output_format = 6 or 5 of pp.x.',
    );
  }
  return atoms;
}

function withoutFarEdges(stored: Float64Array, counts: Vec3, shape: Vec3, file: string): Float64Array {
  const values = new Float64Array(meshSize(shape));
  const tolerance = EDGE_TOLERANCE * stored.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  stored.forEach((value, index) => {
    const point = indicesOf(index, counts);
    const home = wrappedIndex(point, shape);
    if (point[0] < shape[0] && point[1] < shape[1] && point[2] < shape[2]) values[home] = value;
    else if (Math.abs(value - values[home]) > tolerance) {
      throw new InputError(
        'the far edges of the grid do not repeat the near ones',
        'Write one whole periodic cell, as output_format = 5 of pp.x does.',
        { file },
      );
    }
  });
  return values;
}

/** `passed` holds the lines before the current one. */
export async function readXsf(reader: TextReader, passed: readonly Line[]): Promise<ScalarGrid> {
  const atoms = await readHeader(reader, passed);
  await reader.requireLine('the size of the grid');
  const counts = vec3(() => reader.integer());
  const shape = checkShape(
    reader,
    vec3((axis) => counts[axis] - 1),
  );
  const frame = await readValues(reader, 12, 'the origin and the vectors');
  const origin = vec3((axis) => frame[axis]);
  const lattice = mat3((i, j) => frame[3 * i + j + 3]);
  checkLattice(lattice, { file: reader.name, line: reader.line });

  const stored = await readValues(reader, meshSize(counts), 'the grid');
  await reader.requireLine('END_DATAGRID_3D');
  if (!GRID_END.test(reader.rest())) reader.endLine();
  while (await reader.nextLine()) {
    if (!GRID_START.test(reader.rest())) continue;
    throw reader.error('the file holds several grids', 'Write each to a file of its own.');
  }
  const values = withoutFarEdges(stored, counts, shape, reader.name);
  return { name: reader.name, lattice, origin, shape, values, atoms };
}
