// The lattice and the centres, which several files and options may each give.
import { info, InputError, type Mat3, norm, type Note, type Place, type Vec3, vec3 } from '@hall/core';
import { cellKey, checkLattice, isVec3, minus } from '@hall/core/math';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { type MatrixTable, SAME_RUN } from '../files/matrix-table.js';
import type { Win } from '../files/win.js';

/** Relative: a lattice typed to five digits still agrees. */
const LATTICE_TOLERANCE = 1e-4;

/** In Å. */
const CENTRE_TOLERANCE = 1e-3;

export function agreedLattice(
  { lattice, hamiltonian }: { lattice?: Mat3; hamiltonian: { file: string } },
  win?: Win,
  option?: Mat3,
): Mat3 {
  const given: { lattice: Mat3; by: string; place?: Place }[] = [];
  if (lattice) given.push({ lattice, by: hamiltonian.file });
  if (option) given.push({ lattice: checkLattice(option), by: 'the lattice option' });
  if (win?.lattice) {
    given.push({
      lattice: win.lattice,
      by: win.file,
      place: { file: win.file, line: win.lineOf('unit_cell_cart') },
    });
  }
  const [first, ...others] = given;
  if (!first) {
    throw new InputError(
      'the file holds no lattice',
      'Supply the .win file of the same seed with its unit_cell_cart, the _tb.dat file, the POSCAR of the run, or the input of WannierTools that names this file.',
      { file: hamiltonian.file },
    );
  }
  for (const other of others) {
    const gaps = first.lattice.map((row, i) => norm(minus(row, other.lattice[i])));
    const axis = gaps.findIndex((gap, i) => gap > LATTICE_TOLERANCE * norm(first.lattice[i]));
    if (axis < 0) continue;
    throw new InputError(
      `lattice vector ${axis + 1} of ${other.by} differs from that of ${first.by} by ${gaps[axis].toPrecision(3)} Å`,
      `${SAME_RUN} Check the unit, bohr or ang.`,
      other.place,
    );
  }
  return first.lattice;
}

/** Parts ⟨i, 0| r |j, R⟩ into the centres, by default its diagonal at R = 0, and the rest. */
export function splitPosition(
  table: MatrixTable,
  hamiltonian: HamiltonianTable,
  chosen?: readonly Vec3[],
): { centres: readonly Vec3[]; rest: MatrixTable } {
  const { size, file } = table;
  const isHome = (cell: Vec3): boolean => cellKey(cell) === 0;
  const home = table.cells.findIndex(isHome);
  if (home < 0) throw new InputError('the file has no R = 0, which holds the centres', SAME_RUN, { file });
  const weight = hamiltonian.weights[hamiltonian.cells.findIndex(isHome)];
  const centres = Array.from({ length: size }, (_, i) =>
    vec3((axis) => table.components[axis][home][2 * i * (size + 1)] / weight + 0),
  );
  const components = table.components.map((matrices, axis) => {
    const rest = matrices[home].slice();
    centres.forEach(
      (centre, i) => (rest[2 * i * (size + 1)] = chosen ? weight * (centre[axis] - chosen[i][axis]) : 0),
    );
    return matrices.with(home, rest);
  });
  return { centres: chosen ?? centres, rest: { ...table, components } };
}

/** The user's centres, checked against the size and against those of a position matrix. */
export function checkCentres(
  option: readonly Vec3[],
  { size, file }: Pick<MatrixTable, 'size' | 'file'>,
  fromPosition?: readonly Vec3[],
): void {
  if (!Array.isArray(option) || option.length !== size || !option.every(isVec3)) {
    throw new InputError(
      `the centres option does not fit the ${size} functions`,
      'Give [x, y, z] in Å for each.',
      { file },
    );
  }
  const index =
    fromPosition?.findIndex((centre, i) => norm(minus(centre, option[i])) > CENTRE_TOLERANCE) ?? -1;
  if (index < 0) return;
  throw new InputError(
    `centre ${index + 1} differs from that of the position matrix`,
    'Drop the centres option.',
    { file },
  );
}

export function shapeNotes({ cells }: Pick<MatrixTable, 'cells'>, win?: Win): Note[] {
  if (cells.every((cell) => cellKey(cell) === 0)) {
    return [info('home-cell-only', 'The file holds R = 0 alone, as for a molecule or a calculation at Γ.')];
  }
  const flat = [0, 1, 2].filter((axis) =>
    win?.mesh ? win.mesh[axis] === 1 : cells.every((cell) => cell[axis] === 0),
  );
  if (flat.length === 0) return [];
  const message =
    flat.length === 1
      ? `The model is a slab, with one k-point along lattice vector ${flat[0] + 1}. A conductivity in S/cm ` +
        'then depends on the vacuum; the conductance of one layer, with `sheet`, does not.'
      : 'The model is a wire, with one k-point along two lattice vectors, so S/cm depends on the vacuum.';
  return [info(flat.length === 1 ? 'slab' : 'wire', message)];
}
