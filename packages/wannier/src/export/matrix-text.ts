// Operators in the layouts of seed_tb.dat and seed_r.dat. Every cell has the weight 1, and images are applied.
import {
  type BlochModel,
  InputError,
  type RealSpaceOperator,
  type Vec3,
  type VectorOperator,
} from '@hall/core';
import { cellKey, HOME } from '@hall/core/math';

const WEIGHTS_PER_LINE = 15;

/** Wannier90's I5, with a blank in front however wide the number is. */
const integers = (values: readonly number[]): string =>
  values.map((x) => ` ${String(x).padStart(4)}`).join('');

/** Fifteen significant digits. */
const reals = (values: readonly number[]): string =>
  values
    .map((x) =>
      x
        .toExponential(14)
        .replace(/e([+-])(\d)$/, 'e$10$2')
        .toUpperCase()
        .padStart(23),
    )
    .join('');

const cellsOf = ({ cells }: RealSpaceOperator): Vec3[] =>
  Array.from({ length: cells.length / 3 }, (_, c) => [cells[3 * c], cells[3 * c + 1], cells[3 * c + 2]]);

/** The cells of any of the operators with their opposites, and R = 0, in ascending order. */
export function allCells(operators: readonly RealSpaceOperator[]): Vec3[] {
  if (!operators.every(({ values }) => values.every(Number.isFinite))) {
    throw new InputError('an operator is not finite', 'Mend the model.');
  }
  const cells = [HOME, ...operators.flatMap(cellsOf)].flatMap((cell): Vec3[] => [
    cell,
    [0 - cell[0], 0 - cell[1], 0 - cell[2]],
  ]);
  return [...new Map(cells.map((cell) => [cellKey(cell), cell]))]
    .sort(([a], [b]) => a - b)
    .map(([, cell]) => cell);
}

/** A function that gives the full matrix of a cell, row after row. */
function matricesOf(operator: RealSpaceOperator | undefined, size: number): (cell: Vec3) => Float64Array {
  const indices = new Map(operator && cellsOf(operator).map((cell, index) => [cellKey(cell), index]));
  return (cell) => {
    const matrix = new Float64Array(2 * size ** 2);
    const index = indices.get(cellKey(cell));
    if (!operator || index === undefined) return matrix;
    for (let term = operator.starts[index]; term < operator.starts[index + 1]; term++) {
      matrix.set(operator.values.subarray(2 * term, 2 * term + 2), 2 * operator.elements[term]);
    }
    return matrix;
  };
}

/** One line for each element, with the row running fastest, and one piece of text for each column. */
function* elementLines(matrices: readonly Float64Array[], size: number, prefix = ''): Generator<string> {
  for (let column = 0; column < size; column++) {
    let text = '';
    for (let row = 0; row < size; row++) {
      const at = 2 * (row * size + column);
      text += `${prefix}${integers([row + 1, column + 1])}`;
      for (const matrix of matrices) text += reals([matrix[at], matrix[at + 1]]);
      text += '\n';
    }
    yield text;
  }
}

export function* tbText(
  { lattice, hamiltonian, position, centres }: BlochModel,
  cells: readonly Vec3[],
): Generator<string> {
  const { size } = hamiltonian;
  yield ` written by hall\n${lattice.map((row) => `${reals(row)}\n`).join('')}`;
  yield `${integers([size])}\n${integers([cells.length])}\n`;
  for (let first = 0; first < cells.length; first += WEIGHTS_PER_LINE) {
    yield `${integers(cells.slice(first, first + WEIGHTS_PER_LINE).map(() => 1))}\n`;
  }
  const energyAt = matricesOf(hamiltonian, size);
  for (const cell of cells) {
    yield `\n${integers(cell)}\n`;
    yield* elementLines([energyAt(cell)], size);
  }
  const positionAt = [0, 1, 2].map((axis) => matricesOf(position?.[axis], size));
  for (const cell of cells) {
    const matrices = positionAt.map((matrixAt) => matrixAt(cell));
    if (cellKey(cell) === 0) {
      centres.forEach((centre, i) =>
        matrices.forEach((matrix, axis) => (matrix[2 * i * (size + 1)] += centre[axis])),
      );
    }
    yield `\n${integers(cell)}\n`;
    yield* elementLines(matrices, size);
  }
}

/** On the cells of the Hamiltonian, or on R = 0 alone if that is all there is. */
export function* vectorText(
  vector: VectorOperator,
  hamiltonianCells: readonly Vec3[],
  title: string,
): Generator<string> {
  const { size } = vector[0];
  const cells = allCells(vector).length === 1 ? [HOME] : hamiltonianCells;
  const components = vector.map((component) => matricesOf(component, size));
  yield ` ${title}, written by hall\n${integers([size])}\n${integers([cells.length])}\n`;
  for (const cell of cells) {
    yield* elementLines(
      components.map((matrixAt) => matrixAt(cell)),
      size,
      integers(cell),
    );
  }
}
