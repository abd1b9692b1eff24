// A basis that is not orthogonal, as OpenMX's. Löwdin's orbitals keep the site, the symmetry and the spin of the given
// ones, so the centres and S carry over. The files tell neither their position matrix nor their L.
import {
  baseName,
  type BlochModel,
  forEachTerm,
  info,
  InputError,
  type Note,
  OperatorBuilder,
  ORTHOGONALISED,
  RYDBERG,
  warning,
  withoutUndefined,
} from '@hall/core';
import { cellKey } from '@hall/core/math';
import { checkHermitian } from '../assemble/hermiticity.js';
import { toOperator } from '../assemble/operators.js';
import { HERMITIAN_TOLERANCE } from '../assemble/read-files.js';
import { indexPairs, type Order } from '../assemble/spin-evidence.js';
import { orthogonalise, type OverlapProblem } from '../basis/lowdin.js';
import type { SeedOptions } from '../files/dft-run.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { cellIndices } from '../files/matrix-table.js';
import type { Input } from './input.js';

/** Two units of the sixth decimal. */
const ROUNDING = 2e-6;

const indicesOf = (order: Order, size: number): number[][] =>
  [0, 1].map((spin) => indexPairs(order, size).map((pair) => pair[spin]));

/** Whether both spins have the same orbitals: their overlaps are equal, and none joins the two. */
function isSpinFree({ size, components }: HamiltonianTable, order: Order): boolean {
  const pairs = indexPairs(order, size);
  const holds = (matrix: Float64Array, part: number): boolean => {
    const at = (row: number, column: number): number => matrix[2 * (row * size + column) + part];
    return pairs.every(([up, down]) =>
      pairs.every(([u, d]) => Math.hypot(at(up, u) - at(down, d), at(up, d), at(down, u)) <= ROUNDING),
    );
  };
  return components[0].every((matrix) => holds(matrix, 0) && holds(matrix, 1));
}

/** The spin orders that the overlap allows, and the user too. */
function ordersOf(overlap: HamiltonianTable, { spinOrder }: SeedOptions): Order[] {
  const orders = (['blocked', 'interleaved'] as const).filter(
    (order) => order === (spinOrder ?? order) && isSpinFree(overlap, order),
  );
  if (orders.length > 0) return orders;
  throw new InputError(
    `the overlap is not that of the same orbitals for both spins, ${spinOrder ?? 'blocked or interleaved'}`,
    'Check SOC and `spinOrder`, and that the file is whole.',
    { file: overlap.file },
  );
}

/**
 * Some files from OpenMX have H↓↑ = −(H↑↓)† in every element. If so, turns the sign of H↓↑ in place. Turning that of H↑↓
 * instead would turn all spins by 180° about z, and give the same bands.
 */
function mendSpinFlips({ size, cells, components }: HamiltonianTable, order: Order): boolean {
  const [matrices] = components;
  const [ups, downs] = indicesOf(order, size);
  const indices = cellIndices(cells);
  const flips = ups.flatMap((up) => downs.map((down) => [2 * (down * size + up), 2 * (up * size + down)]));
  let largest = 0;
  for (const [index, matrix] of matrices.entries()) {
    const partner = matrices[indices.get(-cellKey(cells[index])) ?? -1];
    if (!partner) return false;
    for (const [own, other] of flips) {
      const gap = Math.abs(matrix[own] + partner[other]) + Math.abs(matrix[own + 1] - partner[other + 1]);
      if (gap > HERMITIAN_TOLERANCE) return false;
      largest = Math.max(largest, Math.abs(matrix[own]) + Math.abs(matrix[own + 1]));
    }
  }
  if (largest < 100 * HERMITIAN_TOLERANCE) return false;
  for (const matrix of matrices) for (const [own] of flips) for (const at of [own, own + 1]) matrix[at] *= -1;
  return true;
}

function overlapOfOneSpin(table: HamiltonianTable, order?: Order): Omit<OverlapProblem, 'hamiltonian'> {
  const spins = order ? indicesOf(order, table.size) : [Array.from({ length: table.size }, (_, i) => i)];
  const orbitals = new Map(spins[0].map((index, orbital) => [index, orbital]));
  const builder = new OperatorBuilder(orbitals.size);
  forEachTerm(toOperator(table, 0, { hamiltonian: table }).operator, (cell, row, column, re, im) => {
    if (orbitals.has(row) && orbitals.has(column))
      builder.add(cell, orbitals.get(row)!, orbitals.get(column)!, re, im);
  });
  return { overlap: builder.build(), spins, place: { file: table.file } };
}

function checkOptions({ file }: Input, options: SeedOptions): void {
  if (!(options.projections ?? options.spinMatrices ?? options.orbitalMatrices)) return;
  throw new InputError(
    'a basis that is not orthogonal takes no projections, and no matrices of S or L',
    'Drop the option, or make Wannier functions from the run.',
    { file },
  );
}

const NO_ORBITAL_NOTE = info(
  'no-orbital-moment',
  'There is no L, as orthogonalising mixes the shells of neighbouring atoms. Wannier functions from the run have one.',
  ['orbital'],
);

const flipNotes = ({ file }: HamiltonianTable): Note[] => [
  warning(
    'spin-flips-mended',
    `In ${baseName(file)} every ↓↑ element has the opposite sign of the conjugate of its ↑↓ partner, and was turned. ` +
      'WannierTools takes the file as it is, which is not Hermitian, so its bands differ.',
  ),
  info(
    'no-spin-operator',
    'There is no S, as the wrong sign of the spin flips leaves those of S_x and S_y open.',
    ['spin'],
  ),
];

/** `asOrthogonal` gives the model that the Hamiltonian would be without the overlap. */
export async function overlapModel(
  [table, overlap]: readonly HamiltonianTable[],
  input: Input,
  options: SeedOptions,
  asOrthogonal: (table: HamiltonianTable, options: SeedOptions) => Promise<BlochModel>,
): Promise<BlochModel> {
  checkOptions(input, options);
  checkHermitian(overlap, overlap, 'the overlap', ROUNDING);
  if (input.inHartree)
    for (const matrix of table.components[0]) matrix.set(matrix.map((value) => 2 * RYDBERG * value));
  const orders = input.spinors ? ordersOf(overlap, options) : [];
  const mended = orders.find((order) => mendSpinFlips(table, order));
  const spinOrder = mended ?? (orders.length === 1 ? orders[0] : options.spinOrder);
  const model = await asOrthogonal(table, { ...options, spinOrder });
  const problem = { ...overlapOfOneSpin(overlap, orders.at(0)), hamiltonian: model.hamiltonian };
  const isComplex = problem.overlap.values.some((value, at) => at % 2 === 1 && Math.abs(value) > ROUNDING);
  if (isComplex && model.spinDegeneracy === 2 && !options.spinDegeneracy) {
    throw new InputError(
      'the overlap is complex, so the model may hold one spin or two',
      'Set `spinDegeneracy` to 1 or 2.',
      problem.place,
    );
  }
  const { hamiltonian, mesh, bandError } = await orthogonalise(problem, options);

  const lost = mended ? ['orbital', 'spin'] : ['orbital'];
  const kept = model.notes.flatMap((note) => {
    const concerns = note.concerns?.filter((name) => !lost.includes(name));
    if (concerns?.length === 0 || ['no-anomalous-position', 'no-atomic-basis'].includes(note.code)) return [];
    const isFound = note.code === 'spin-order' && !options.spinOrder;
    const message = isFound ? note.message.replace('as declared', 'as the overlap shows') : note.message;
    return [{ ...note, message, ...(concerns && { concerns }) }];
  });
  const made =
    `The basis was orthogonalised by Löwdin's method on ${mesh.join(' × ')} k-points, from a Hamiltonian in ` +
    `${input.inHartree ? 'Hartree' : 'eV'}. Between them the bands are off by up to ${bandError.toExponential(1)} eV.`;
  return withoutUndefined({
    ...model,
    hamiltonian,
    bandError,
    spin: mended ? undefined : model.spin,
    orbital: undefined,
    basis: undefined,
    notes: [info(ORTHOGONALISED, made), ...(mended ? flipNotes(table) : []), NO_ORBITAL_NOTE, ...kept],
  });
}
