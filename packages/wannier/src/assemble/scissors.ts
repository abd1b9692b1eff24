// postw90's scissors operator: H(k) + Δ [1 − P(k)] at each ab initio k-point, where P projects on the lowest
// num_valence_bands bands.
import { dot, info, InputError, type Note, type Vec3, vec3 } from '@hall/core';
import { HOME, meshSize } from '@hall/core/math';
import { addScaled, ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import { shiftOf } from './mesh.js';

export interface Scissors {
  /** In eV. */
  readonly shift: number;
  readonly valence: number;
}

const placeOf = (win: Win, name: string) => ({ file: win.file, line: win.lineOf(name) });

/** The shift that a .win file asks for, among `size` functions. */
export function scissorsOf(win: Win | undefined, size: number): Scissors | undefined {
  if (!win) return undefined;
  const { entries } = win;
  if (
    entries.logical('shc_bandshift') &&
    entries.logical('berry') &&
    /shc/i.test(entries.keyword('berry_task')?.text ?? '')
  ) {
    throw new InputError(
      'shc_bandshift moves the bands in one formula of postw90 alone, which no model can do',
      'Remove it, and to shift the bands set scissors_shift and num_valence_bands.',
      placeOf(win, 'shc_bandshift'),
    );
  }
  const shift = entries.number('scissors_shift');
  const valence = shift ? entries.number('num_valence_bands') : undefined;
  if (!shift || valence === undefined) return undefined;
  if (Number.isInteger(valence) && valence > 0 && valence <= size) return { shift, valence };
  throw new InputError(
    `num_valence_bands is ${valence}`,
    `Give the number of the model's ${size} bands that scissors_shift leaves in place.`,
    placeOf(win, 'num_valence_bands'),
  );
}

export function scissorsNotes(win: Win | undefined, size: number): Note[] {
  if (!win?.entries.number('scissors_shift')) return [];
  const scissors = scissorsOf(win, size);
  const message = scissors
    ? `The bands above band ${scissors.valence} are raised by scissors_shift = ${scissors.shift} eV.`
    : 'As in postw90, scissors_shift does nothing without num_valence_bands.';
  return [info('scissors', message)];
}

/** Δ (1 − P) for a Hermitian matrix. */
export function scissorsTerm(H: ComplexMatrix, { shift, valence }: Scissors): Float64Array {
  const { rows } = H;
  const upper = new ComplexMatrix(
    rows,
    rows,
    hermitianEigensystem(H)
      .vectors.data.slice()
      .fill(0, 0, 2 * rows * valence),
  );
  return multiply(upper, upper.adjoint()).data.map((x) => shift * x);
}

/** The Hamiltonian of a text file with the shift of its .win file. `mesh` is that of the run. */
export function withScissors(table: HamiltonianTable, win: Win | undefined, mesh?: Vec3): HamiltonianTable {
  const scissors = scissorsOf(win, table.size);
  if (!scissors) return table;
  if (!mesh) {
    throw new InputError(
      `scissors_shift needs the k-points of the run, and the cells of ${table.file} fit no mesh`,
      'Remove the keyword, or read the .chk and .eig files.',
      placeOf(win!, 'scissors_shift'),
    );
  }
  const first = shiftOf(mesh, win) ?? HOME;
  const { size, cells, weights, components } = table;
  const shifted = components[0].map((matrix) => matrix.slice());
  const count = meshSize(mesh);
  for (let point = 0; point < count; point++) {
    const k = vec3(
      (axis) => first[axis] + Math.floor(point / [1, mesh[0], mesh[0] * mesh[1]][axis]) / mesh[axis],
    );
    const angles = cells.map((cell) => 2 * Math.PI * dot(k, cell));
    // Stored row by row, this is the transpose of H(k), and so is its term.
    const H = new ComplexMatrix(size);
    angles.forEach((angle, c) =>
      addScaled(H.data, [Math.cos(angle) / weights[c], Math.sin(angle) / weights[c]], components[0][c]),
    );
    const term = scissorsTerm(H, scissors);
    angles.forEach((angle, c) =>
      addScaled(shifted[c], [Math.cos(angle) / count, -Math.sin(angle) / count], term),
    );
  }
  return { ...table, components: [shifted] };
}
