// The mesh and the force constants that end a q2r file.
import { BOHR, mat3, type Mat3, type TextReader, vec3, type Vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { scaled, Tiling } from '@hall/core/math';
import { RYDBERG } from './phonopy/units.js';
import { endFile, expectIndices, nextValue } from './rows.js';
import type { Blocks } from './sum-rules.js';

const LARGEST_MESH = 100;

/** The row m₁ m₂ m₃ of the block `i j a b` has atom b in the cell 1 − m. */
export async function readBlocks(
  reader: TextReader,
  count: number,
): Promise<{ supercell: Mat3; blocks: Blocks }> {
  await reader.requireLine('the mesh');
  const mesh = vec3(() => reader.integer());
  reader.endLine();
  if (mesh.some((size) => size < 1 || size > LARGEST_MESH))
    throw reader.error(
      `the mesh is ${mesh.join('×')}, not from 1 to ${LARGEST_MESH} on each axis`,
      RESTORE_FILE,
    );
  const cellCount = mesh[0] * mesh[1] * mesh[2];
  const cellOf = (row: number): Vec3 => [
    row % mesh[0],
    Math.floor(row / mesh[0]) % mesh[1],
    Math.floor(row / (mesh[0] * mesh[1])),
  ];
  const values: number[][] = [];
  for (let element = 0; element < 9; element++)
    for (let pair = 0; pair < count ** 2; pair++) {
      await reader.requireLine('the last block');
      expectIndices(reader, [Math.floor(element / 3), element % 3, Math.floor(pair / count), pair % count]);
      const column: number[] = [];
      while (column.length < cellCount) {
        if (!reader.tryLine()) await reader.requireLine('the end of the last block');
        expectIndices(reader, cellOf(column.length));
        column.push((nextValue(reader) * RYDBERG) / BOHR ** 2);
        // With write_lr, the dipole part follows.
        if (!reader.atLineEnd()) reader.number();
        reader.endLine();
      }
      values.push(column);
    }
  await endFile(reader, 'its last block');

  const supercell = mat3((i, j) => (i === j ? mesh[i] : 0));
  const tiling = new Tiling(supercell);
  const rowOfCopy = new Array<number>(cellCount).fill(0);
  for (let row = 0; row < cellCount; row++) rowOfCopy[tiling.locate(scaled(cellOf(row), -1)).copy] = row;
  const atoms = Array.from({ length: count }, (_, atom) => atom);
  const block = (a: number, b: number, row: number) =>
    mat3((i, j) => values[((3 * i + j) * count + a) * count + b][row]);
  return { supercell, blocks: atoms.map((a) => atoms.map((b) => rowOfCopy.map((row) => block(a, b, row)))) };
}
