import {
  determinant,
  dot,
  forEachTerm,
  InputError,
  type Vec3,
  MAX_CELL_INDEX,
  type BlochModel,
  type RealSpaceOperator,
} from '@hall/core';
import { blochMatrix } from '@hall/linalg';

const REMEDY = 'Make the model with @hall/wannier, or give each term its Hermitian partner at −R.';

/** Rounding noise in an operator that is zero is no fault. */
const NEGLIGIBLE = 1e-12;

/** No energy in eV, length in Å or moment in ħ comes near this, and its powers stay finite. */
const LARGEST = 1e9;

function isWellFormed({ size, cells, starts, elements, values }: RealSpaceOperator): boolean {
  const typed =
    cells instanceof Int32Array &&
    starts instanceof Uint32Array &&
    elements instanceof Uint32Array &&
    values instanceof Float64Array;
  return (
    typed &&
    cells.length === 3 * (starts.length - 1) &&
    starts.every((start, c) => (c === 0 ? start === 0 : start >= starts[c - 1])) &&
    starts[starts.length - 1] === elements.length &&
    values.length === 2 * elements.length &&
    cells.every((r) => Math.abs(r) <= MAX_CELL_INDEX) &&
    elements.every((element) => element < size * size)
  );
}

function checkTerms(name: string, operator: RealSpaceOperator | undefined, size: number): void {
  if (!operator || !isWellFormed(operator)) {
    throw new InputError(
      `the ${name} is not a real-space operator`,
      'Make each component with OperatorBuilder of @hall/core.',
    );
  }
  if (operator.size !== size)
    throw new InputError(`the ${name} does not fit the model's ${size} centres`, REMEDY);
  if (!operator.values.every((value) => Math.abs(value) < LARGEST)) {
    throw new InputError(
      `the ${name} has an element that is not finite, or above ${LARGEST}`,
      'Check the files and their units.',
    );
  }
}

/** A fault in any cell shows at a k-point that has no symmetry. */
const GENERIC_K: Vec3 = [0.1372, 0.2819, 0.4153];

/** The largest departure from the adjoint, relative to the largest element. */
const HERMITIAN_TOLERANCE = 1e-6;

/** Below this share of nonzero elements, a table of them is cheaper than the whole matrix. */
const SPARSE = 0.1;

/** The entries that a Map holds. */
const MOST_PAIRS = 2 ** 24;

function isDenseHermitian(operator: RealSpaceOperator): boolean {
  const matrix = blochMatrix(operator, GENERIC_K);
  return matrix.isHermitian(HERMITIAN_TOLERANCE) || matrix.data.every((part) => Math.abs(part) < NEGLIGIBLE);
}

function isSparseHermitian(operator: RealSpaceOperator): boolean {
  const { size, elements } = operator;
  // Each pair i ≤ j has four parts: the real and the imaginary one of M_ij, and those of M_ji.
  const pairs = new Map<number, number>();
  const parts = new Float64Array(4 * elements.length);
  forEachTerm(operator, (cell, i, j, re, im) => {
    const pair = Math.min(i, j) * size + Math.max(i, j);
    let at = pairs.get(pair);
    if (at === undefined) pairs.set(pair, (at = 4 * pairs.size));
    const angle = 2 * Math.PI * dot(GENERIC_K, cell);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let side = i <= j ? 0 : 2; side <= (i >= j ? 2 : 0); side += 2) {
      parts[at + side] += cos * re - sin * im;
      parts[at + side + 1] += cos * im + sin * re;
    }
  });
  let [largest, fault] = [0, 0];
  for (let at = 0; at < 4 * pairs.size; at += 4) {
    for (let part = at; part < at + 4; part++) largest = Math.max(largest, Math.abs(parts[part]));
    fault = Math.max(fault, Math.abs(parts[at] - parts[at + 2]), Math.abs(parts[at + 1] + parts[at + 3]));
  }
  return fault <= HERMITIAN_TOLERANCE * largest || largest < NEGLIGIBLE;
}

function checkOperator(name: string, operator: RealSpaceOperator, size: number): void {
  checkTerms(name, operator, size);
  const isSparse = operator.elements.length < Math.min(SPARSE * size ** 2, MOST_PAIRS);
  if (!(isSparse ? isSparseHermitian : isDenseHermitian)(operator))
    throw new InputError(`the ${name} is not Hermitian`, REMEDY);
}

/** The kernels read only lower triangles and check no bounds, so a model is checked before they see it. */
export function checkModel(model: BlochModel): void {
  const { lattice, centres, hamiltonian, position, spin, orbital, spinDegeneracy } = model;
  if (!(Math.abs(determinant(lattice)) > 0) || ![...lattice, ...centres].flat().every(Number.isFinite)) {
    throw new InputError('the lattice has no volume, or it or a centre is not finite', 'Correct the model.');
  }
  if (spinDegeneracy !== 1 && spinDegeneracy !== 2) {
    throw new InputError(`the spin degeneracy is ${spinDegeneracy}`, 'Give 1 or 2.');
  }
  checkOperator('Hamiltonian', hamiltonian, centres.length);
  const vectors = {
    'position matrix': position,
    'spin matrix': spin && (spin.components ?? []),
    'orbital moment': orbital && (orbital.components ?? []),
  };
  for (const [name, components] of Object.entries(vectors)) {
    if (components) for (const axis of [0, 1, 2]) checkOperator(name, components[axis], centres.length);
  }
  const complete = model.completeCurrent;
  for (let at = 0; complete && at < 27; at++) {
    if (at < 9) checkOperator('orbital current', complete.current?.[at], centres.length);
    checkOperator('remainder of the orbital current', complete.remainder?.[at], centres.length);
  }
  const products = model.spinProducts;
  for (const c of products ? [0, 1, 2] : []) {
    const vectors = [products?.hamiltonian, products?.position?.[c], products?.hamiltonianPosition?.[c]];
    for (const vector of vectors) {
      for (const a of [0, 1, 2]) checkTerms('spin product', vector?.[a], centres.length);
    }
  }
}
