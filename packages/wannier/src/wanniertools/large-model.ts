// A sparse Hamiltonian of thousands of orbitals without spin, as of a moiré cell. Its full matrices would not fit in memory.
import {
  type BlochModel,
  info,
  InputError,
  OperatorBuilder,
  type RealSpaceOperator,
  type Vec3,
  withoutUndefined,
} from '@hall/core';
import { cellKey, HOME, minus } from '@hall/core/math';
import { shapeNotes } from '../assemble/geometry.js';
import { leftOut } from '../assemble/moments.js';
import { showCell } from '../cells.js';
import { cellIndices, showElement } from '../files/matrix-table.js';
import type { ParseOptions } from '../options.js';
import { type Elements, repeatedElement } from './elements.js';
import type { Input } from './input.js';

/** In eV: ten units of the last decimal. */
const ROUNDING = 1e-5;

/** The elements of full matrices, from which a sparse file is kept sparse. */
const LARGE = 2 ** 22;

export const isLarge = (
  { sparse, spinors }: Input,
  { size, cells }: Elements,
  options: ParseOptions,
): boolean =>
  sparse &&
  !spinors &&
  size ** 2 * cells.length > LARGE &&
  !(options.projections ?? options.spinMatrices ?? options.orbitalMatrices);

function hermitianOperator(list: Elements): RealSpaceOperator {
  const { file, size, cells, cellOf, elements, values, lines } = list;
  const byCell = cells.map(() => new Map<number, number>());
  elements.forEach((element, n) => {
    const earlier = byCell[cellOf[n]].get(element);
    if (earlier !== undefined) throw repeatedElement(list, n, lines[earlier]);
    byCell[cellOf[n]].set(element, n);
  });
  const indices = cellIndices(cells);
  const builder = new OperatorBuilder(size);
  elements.forEach((element, n) => {
    const [cell, row, column] = [cells[cellOf[n]], Math.floor(element / size), element % size];
    const [re, im] = [values[2 * n], values[2 * n + 1]];
    const partner = byCell[indices.get(-cellKey(cell)) ?? -1]?.get(column * size + row);
    const gap =
      partner === undefined
        ? Math.hypot(re, im)
        : Math.hypot(re - values[2 * partner], im + values[2 * partner + 1]);
    if (gap > 2 * ROUNDING) {
      throw new InputError(
        `the Hamiltonian is not Hermitian: element ${showElement(element, size)} of R = ${showCell(cell)} ` +
          (partner === undefined
            ? 'has no partner at −R'
            : `differs from the conjugate of line ${lines[partner]}`),
        'Write the file again, or if you edited it, change each element together with its partner.',
        { file, line: lines[n] },
      );
    }
    builder.add(cell, row, column, re / 2, im / 2).add(minus(HOME, cell), column, row, re / 2, -im / 2);
  });
  return builder.build();
}

/** A real Hamiltonian keeps time reversal, and so is that of two equal spins. */
export function largeModel(
  list: Elements,
  input: Input,
  centres: readonly Vec3[],
  options: ParseOptions,
): BlochModel {
  const isReal = list.values.every((value, at) => at % 2 === 0 || Math.abs(value) < ROUNDING);
  const spinDegeneracy = options.spinDegeneracy ?? (isReal ? 2 : undefined);
  if (!spinDegeneracy) {
    throw new InputError(
      'the Hamiltonian is complex, and may hold one spin or two',
      'Set `spinDegeneracy` to 1 or 2.',
      { file: list.file },
    );
  }
  const reason = options.spinDegeneracy
    ? 'as declared'
    : 'as the basis has no spin and the Hamiltonian is real';
  return withoutUndefined({
    lattice: input.lattice,
    dimensions: 3,
    spinDegeneracy,
    centres,
    hamiltonian: hermitianOperator(list),
    fermiEnergy: input.fermiEnergy,
    atoms: input.atoms,
    path: input.path,
    notes: [
      ...shapeNotes(list),
      info(
        'spin-degeneracy',
        `Each state holds ${spinDegeneracy === 2 ? 'two electrons' : 'one electron'}, ${reason}.`,
      ),
      ...leftOut('orbital', 'the projectors of so large a model are not tested against its hoppings.').notes,
    ],
  });
}
