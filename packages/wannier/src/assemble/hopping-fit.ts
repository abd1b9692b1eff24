// How well the hoppings have the two-centre form for given orbitals. A wrong order or wrong axes spoil it.
import { type AtomicOrbital, type BlochModel, norm, toCartesian, type Vec3 } from '@hall/core';
import { minus, plus, rounded, vectorAt } from '@hall/core/math';
import { shellsOf } from '../basis/on-site.js';
import { sampleOrbital } from '../basis/sphere.js';
import { projectOut, twoCentreForms } from '../basis/two-centre.js';

/** The strongest bonds are fitted, without the elements below this share of the largest. */
const BONDS = { count: 96, least: 0.005 };

/** A fit is better if it leaves this many times less, and the gain is this share of the squared hoppings. */
const DECISIVE = { ratio: 3, gain: 0.05 };

export type Hoppings = Pick<BlochModel, 'lattice' | 'hamiltonian'>;

export interface Bond {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** In Å. */
  readonly vector: Vec3;
  /** Re H, row after row. */
  readonly block: Float64Array;
}

/** The functions of one spin in each shell. */
export function orbitalShells(basis: readonly AtomicOrbital[]): number[][] {
  const isUp = basis.some(({ spin }) => spin?.up);
  return shellsOf(basis)
    .map((members) => members.filter((index) => (basis[index].spin?.up ?? isUp) === isUp))
    .filter((members) => members.length > 0);
}

export function strongestBonds(basis: readonly AtomicOrbital[], { lattice, hamiltonian }: Hoppings): Bond[] {
  const { size, cells, starts, elements, values } = hamiltonian;
  const shells = orbitalShells(basis);
  const places: ({ shell: number; slot: number } | undefined)[] = [];
  shells.forEach((members, shell) => members.forEach((index, slot) => (places[index] = { shell, slot })));
  let largest = 0;
  for (let term = 0; term < elements.length; term++) {
    if (elements[term] % (size + 1) !== 0) largest = Math.max(largest, Math.abs(values[2 * term]));
  }
  const bonds = new Map<string, Bond>();
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    for (let term = starts[cell]; term < starts[cell + 1]; term++) {
      if (Math.abs(values[2 * term]) <= BONDS.least * largest) continue;
      const [row, column] = [Math.floor(elements[term] / size), elements[term] % size];
      const [from, to] = [places[row], places[column]];
      if (!from || !to || from.shell > to.shell) continue;
      // Between spins along different axes the hopping carries their overlap.
      if (String(basis[row].spin?.axis) !== String(basis[column].spin?.axis)) continue;
      const [rows, columns] = [shells[from.shell], shells[to.shell]];
      const step = minus(plus(vectorAt(cells, cell), basis[column].site), basis[row].site);
      const home = minus(basis[columns[0]].site, basis[rows[0]].site);
      const key = `${from.shell} ${to.shell} ${rounded(minus(step, home)).join()}`;
      const vector = toCartesian(step, lattice);
      if (norm(vector) < 0.1) continue;
      if (!bonds.has(key))
        bonds.set(key, { rows, columns, vector, block: new Float64Array(rows.length * columns.length) });
      bonds.get(key)!.block[from.slot * columns.length + to.slot] = values[2 * term];
    }
  }
  return [...bonds.values()]
    .filter(({ block }) => block.length > 1)
    .map((bond) => ({ bond, strength: Math.hypot(...bond.block) }))
    .sort((a, b) => b.strength - a.strength)
    .slice(0, BONDS.count)
    .map(({ bond }) => bond);
}

/** The orbital at the place of function i is `signs[i]` times function `sources[i]`. */
export interface Relabelling {
  readonly sources: readonly number[];
  readonly signs: readonly number[];
}

export const unchanged = (size: number): Relabelling => ({
  sources: Array.from({ length: size }, (_, index) => index),
  signs: Array<number>(size).fill(1),
});

/** For each function, the sum of the squares of its elements in a matrix for each bond. */
function squaresByFunction(
  size: number,
  bonds: readonly Bond[],
  matrices: readonly Float64Array[],
): Float64Array {
  const squares = new Float64Array(size);
  bonds.forEach(({ rows, columns }, bond) => {
    const matrix = matrices[bond];
    for (let a = 0, at = 0; a < rows.length; a++) {
      for (let b = 0; b < columns.length; b++, at++) {
        squares[rows[a]] += matrix[at] ** 2;
        squares[columns[b]] += matrix[at] ** 2;
      }
    }
  });
  return squares;
}

export const hoppingSquares = (size: number, bonds: readonly Bond[]): Float64Array =>
  squaresByFunction(
    size,
    bonds,
    bonds.map(({ block }) => block),
  );

/** Gives, for each function, the squared hoppings that the two-centre form leaves. */
export function hoppingFit(
  basis: readonly AtomicOrbital[],
  bonds: readonly Bond[],
): (relabelling?: Relabelling) => Float64Array {
  const samples = basis.map((orbital) => sampleOrbital(orbital));
  const sampled = (indices: readonly number[]) => indices.map((index) => samples[index]);
  const forms = bonds.map(({ rows, columns, vector }) =>
    twoCentreForms(sampled(rows), sampled(columns), vector),
  );
  return ({ sources, signs } = unchanged(basis.length)) => {
    const residuals = bonds.map(({ rows, columns, block }, bond) => {
      const slots = columns.map((column) => columns.indexOf(sources[column]));
      const moved = new Float64Array(block.length);
      for (let a = 0, at = 0; a < rows.length; a++) {
        const start = rows.indexOf(sources[rows[a]]) * columns.length;
        for (let b = 0; b < columns.length; b++)
          moved[at++] = signs[rows[a]] * signs[columns[b]] * block[start + slots[b]];
      }
      return projectOut(moved, forms[bond]);
    });
    return squaresByFunction(basis.length, bonds, residuals);
  };
}

export const sumOver = (functions: readonly number[], squares: Float64Array): number =>
  functions.reduce((sum, index) => sum + squares[index], 0);

/** Whether the hoppings of these functions decide for the fit that leaves `better` against that which leaves `worse`. */
export function fitsBetter(
  functions: readonly number[],
  better: Float64Array,
  worse: Float64Array,
  all: Float64Array,
): boolean {
  const [less, more, total] = [better, worse, all].map((squares) => sumOver(functions, squares));
  return more > DECISIVE.ratio * less && more - less > DECISIVE.gain * total;
}

/** Which of two descriptions of the same functions the hoppings decide for, if any. */
export function betterBasis(
  first: readonly AtomicOrbital[],
  second: readonly AtomicOrbital[],
  model: Hoppings,
): readonly AtomicOrbital[] | undefined {
  const bonds = strongestBonds(first, model);
  const label = ({ l, mr, axes }: AtomicOrbital): string => (l === 0 ? 's' : [l, mr, axes].join());
  const differing = first.flatMap((orbital, index) =>
    label(orbital) === label(second[index]) ? [] : [index],
  );
  const [one, other] = [first, second].map((basis) => hoppingFit(basis, bonds)());
  const all = hoppingSquares(first.length, bonds);
  if (fitsBetter(differing, one, other, all)) return first;
  return fitsBetter(differing, other, one, all) ? second : undefined;
}
