// The mesh and the force constants that end a q2r file.
import { BOHR, mat3, vec3, type Mat3, type TextReader } from '@hall/core';
import { RESTORE_FILE, scaled, Tiling } from '@hall/core/internal';
import { RYDBERG } from './phonopy/units.js';
import { endFile, expectIndices } from './rows.js';
import type { Blocks } from './sum-rules.js';

/** The row m₁ m₂ m₃ of the block `i j a b` has atom b in the cell 1 − m. */
export async function readBlocks(
  reader: TextReader,
  count: number,
): Promise<{ supercell: Mat3; blocks: Blocks }> {
  await reader.requireLine('the mesh');
  const mesh = vec3(() => reader.integer());
  reader.endLine();
  if (mesh.some((size) => size < 1 || size > 100))
    throw reader.error(`the mesh is ${mesh.join('×')}`, RESTORE_FILE);
  const supercell = mat3((i, j) => (i === j ? mesh[i] : 0));
  const tiling = new Tiling(supercell);
  const cells = tiling.copies.map(
    (_, at) =>
      [at % mesh[0], Math.floor(at / mesh[0]) % mesh[1], Math.floor(at / (mesh[0] * mesh[1]))] as const,
  );
  const copies = cells.map((cell) => tiling.locate(scaled(cell, -1)).copy);
  const values: Float64Array[] = [];
  for (let element = 0; element < 9; element++)
    for (let pair = 0; pair < count ** 2; pair++) {
      await reader.requireLine('the last block');
      expectIndices(reader, [Math.floor(element / 3), element % 3, Math.floor(pair / count), pair % count]);
      const column = new Float64Array(cells.length);
      for (const [at, cell] of cells.entries()) {
        if (!reader.tryLine()) await reader.requireLine('the end of the last block');
        expectIndices(reader, cell);
        column[copies[at]] = (reader.number() * RYDBERG) / BOHR ** 2;
        // With write_lr, the dipole part follows.
        if (!reader.atLineEnd()) reader.number();
        reader.endLine();
      }
      values.push(column);
    }
  await endFile(reader, 'its last block');
  const atoms = Array.from({ length: count }, (_, atom) => atom);
  const block = (a: number, b: number, copy: number) =>
    mat3((i, j) => values[((3 * i + j) * count + a) * count + b][copy]);
  return { supercell, blocks: atoms.map((a) => atoms.map((b) => cells.map((_, copy) => block(a, b, copy)))) };
}
