// A supercell state ψ at K = M·k has the weight w = Σ_i |⟨k, i|ψ⟩|² on the primitive Bloch states
// |k, i⟩ = Σ_t exp(2πi k·t) |t, i⟩ / √N, where t runs over the N copies and i over the orbitals of one.
import { dot, type RealSpaceOperator, type Vec3 } from '@hall/core';
import { sumOf } from '@hall/core/math';
import {
  blochMatrix,
  ComplexMatrix,
  type Eigensystem,
  hermitianEigensystem,
  type KernelOptions,
  multiply,
} from '@hall/linalg';

/** Energies (eV), or weights, that differ by less are equal. */
const DEGENERATE = 1e-8;

/** An operator with a smaller share of nonzero elements is applied term by term. */
const SPARSE = 0.03;

/** ⟨k, i|ψ_n⟩ in row i and column n. */
export function amplitudesAt(
  k: Vec3,
  { rows, columns, data }: ComplexMatrix,
  copies: readonly Vec3[],
): ComplexMatrix {
  const orbitals = rows / copies.length;
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    copies.map((copy) => wave(2 * Math.PI * dot(k, copy)) / Math.sqrt(copies.length)),
  );
  const sums = new Float64Array(2 * orbitals * columns);
  for (let band = 0, from = 0; band < columns; band++) {
    for (let copy = 0; copy < copies.length; copy++) {
      for (let to = 2 * band * orbitals; to < 2 * (band + 1) * orbitals; to += 2, from += 2) {
        sums[to] += cos[copy] * data[from] + sin[copy] * data[from + 1];
        sums[to + 1] += cos[copy] * data[from + 1] - sin[copy] * data[from];
      }
    }
  }
  return new ComplexMatrix(orbitals, columns, sums);
}

/** A view that shares its data. */
const columnsOf = ({ rows, data }: ComplexMatrix, first: number, end: number) =>
  new ComplexMatrix(rows, end - first, data.subarray(2 * rows * first, 2 * rows * end));

/** The ranges [first, end) of two or more neighbours that are equal in all the lists. */
export function degenerateRanges(...lists: ArrayLike<number>[]): [number, number][] {
  const ranges: [number, number][] = [];
  const { length } = lists[0];
  for (let first = 0, end = 1; first < length; first = end++) {
    while (end < length && lists.every((list) => Math.abs(list[end] - list[end - 1]) < DEGENERATE)) end++;
    if (end - first > 1) ranges.push([first, end]);
  }
  return ranges;
}

/** Re ⟨a_n|b_n⟩ for each column n. */
function overlaps({ rows, columns, data }: ComplexMatrix, other: ComplexMatrix): number[] {
  return Array.from({ length: columns }, (_, column) => {
    let sum = 0;
    for (let at = 2 * rows * column; at < 2 * rows * (column + 1); at++) sum += data[at] * other.data[at];
    return sum;
  });
}

/** Turns degenerate states, in place, into eigenstates of the projector on k: no weight depends on the solver's basis. */
export function weigh(
  { values, vectors }: Eigensystem,
  amplitudes: ComplexMatrix,
  kernels: KernelOptions,
): number[] {
  const weights = overlaps(amplitudes, amplitudes);
  for (const [first, end] of degenerateRanges(values)) {
    if (weights.slice(first, end).every((weight) => weight < 1e-20)) continue;
    const [part, states] = [amplitudes, vectors].map((matrix) => columnsOf(matrix, first, end));
    const projector = hermitianEigensystem(multiply(part.adjoint(), part, kernels), kernels);
    states.data.set(multiply(states, projector.vectors, kernels).data);
    weights.splice(first, end - first, ...projector.values);
  }
  return weights.map((weight) => Math.min(Math.max(weight, 0), 1));
}

export function expectations(
  operator: RealSpaceOperator,
  k: Vec3,
  states: ComplexMatrix,
  kernels: KernelOptions,
): number[] {
  const { size } = operator;
  const matrix = blochMatrix(operator, k);
  const [entries, vectors] = [matrix.data, states.data];
  const filled: number[] = [];
  for (let at = 0; at < size * size; at++)
    if (entries[2 * at] !== 0 || entries[2 * at + 1] !== 0) filled.push(at);
  if (filled.length > SPARSE * size * size) return overlaps(states, multiply(matrix, states, kernels));
  const [rows, columns] = [filled.map((at) => at % size), filled.map((at) => Math.floor(at / size))];
  return Array.from({ length: size }, (_, band) => {
    let sum = 0;
    for (let term = 0; term < filled.length; term++) {
      const i = 2 * (band * size + rows[term]);
      const j = 2 * (band * size + columns[term]);
      const at = 2 * filled[term];
      sum += entries[at] * (vectors[i] * vectors[j] + vectors[i + 1] * vectors[j + 1]);
      sum -= entries[at + 1] * (vectors[i] * vectors[j + 1] - vectors[i + 1] * vectors[j]);
    }
    return sum;
  });
}

/** States of equal energy and weight are still mixed at will, so each gets their mean. */
export function sharedAmong(ranges: readonly [number, number][], values: number[]): number[] {
  for (const [first, end] of ranges) {
    values.fill(sumOf(values.slice(first, end)) / (end - first), first, end);
  }
  return values;
}
