// Gaussian cube files: the last index runs fastest, and a negative count of points means Å instead of bohr.
import { BOHR, mat3, type TextReader, type Vec3, vec3 } from '@hall/core';
import { checkLattice, meshSize, scaled } from '@hall/core/math';
import type { ScalarGrid } from '../types.js';
import { checkShape, readValues, readVector } from './values.js';

/** Starts on the line after the two comments. */
export async function readCube(reader: TextReader): Promise<ScalarGrid> {
  const severalFunctions = () =>
    reader.error('the file holds several functions', 'Write each component to a file of its own.');
  const atomCount = reader.integer();
  const origin = readVector(reader);
  if (!reader.atLineEnd() && reader.integer() !== 1) throw severalFunctions();
  reader.endLine();

  const axes: { count: number; step: Vec3 }[] = [];
  while (axes.length < 3) {
    await reader.requireLine('the axes of the grid');
    axes.push({ count: reader.integer(), step: readVector(reader) });
    reader.endLine();
  }
  // Some programs give the sign to the first count alone.
  const unit = axes[0].count < 0 ? 1 : BOHR;
  if (unit === BOHR && axes.some(({ count }) => count < 0)) {
    throw reader.error('the axes mix bohr and Å', 'Give the three counts one sign.');
  }
  const shape = checkShape(
    reader,
    vec3((axis) => Math.abs(axes[axis].count)),
  );
  const lattice = mat3((i, j) => unit * shape[i] * axes[i].step[j]);
  checkLattice(lattice, { file: reader.name, line: reader.line });

  const atoms: Vec3[] = [];
  while (atoms.length < Math.abs(atomCount)) {
    await reader.requireLine('the last atom');
    reader.integer(); // the atomic number
    reader.number(); // the charge
    atoms.push(readVector(reader, unit));
    reader.endLine();
  }
  // A negative count of atoms announces a list of orbitals.
  if (atomCount < 0) {
    await reader.requireLine('the list of orbitals');
    if (reader.integer() !== 1) throw severalFunctions();
    await readValues(reader, 1, 'the list of orbitals');
  }

  const stored = await readValues(reader, meshSize(shape), 'the grid');
  if (await reader.nextLine()) reader.endLine();
  const [n1, n2, n3] = shape;
  const values = new Float64Array(stored.length);
  for (let i = 0, from = 0; i < n1; i++)
    for (let j = 0; j < n2; j++) for (let l = 0; l < n3; l++) values[i + n1 * (j + n2 * l)] = stored[from++];
  return { name: reader.name, lattice, origin: scaled(origin, unit), shape, values, atoms };
}
