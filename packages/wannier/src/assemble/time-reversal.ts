// Whether the Hamiltonian keeps time reversal, by tests that no phase or on-site mixing of the functions can change.
// If U H(R)* U† = H(R) for all R, with any U, every product of the H(R) has a real trace.
import type { Vec3 } from '@hall/core';
import { dotProduct, meshSize, uniformNumbers } from '@hall/core/math';
import { ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';

/** In eV: ten units of the last decimal of `_hr.dat`. */
const ROUNDING = 1e-5;

/** In eV: the imaginary parts that disentanglement and localisation may leave, well below a spin-orbit coupling. */
const NOISE = 0.005;

/** Symmetry can keep the traces of short products real. */
const LONGEST_PRODUCT = 8;

/** The cells up to the corners of a cube. A model that is written by hand seldom reaches further. */
const NEAR_CELLS = 27;

/** Kramers partners lie this much closer than other neighbouring levels. */
const KRAMERS_SPLITTING = 0.02;

export interface TimeReversal {
  readonly state: 'kept' | 'broken' | 'unclear';
  /** In eV: the largest imaginary part that the phases of the functions do not explain. */
  readonly imaginary: number;
  /** Whether that is more than noise. */
  readonly complex: boolean;
}

/** Σ_R a_R H(R) for real a_R, transposed and without its trace. */
function combination(
  { size, cells, weights, components: [matrices] }: HamiltonianTable,
  coefficient: (cell: Vec3) => number,
): ComplexMatrix {
  const sum = new ComplexMatrix(size);
  const { data } = sum;
  matrices.forEach((matrix, index) => {
    const factor = coefficient(cells[index]) / weights[index];
    for (let at = 0; at < data.length; at++) data[at] += factor * matrix[at];
  });
  let trace = 0;
  for (let at = 0; at < data.length; at += 2 * (size + 1)) trace += data[at];
  for (let at = 0; at < data.length; at += 2 * (size + 1)) data[at] -= trace / size;
  return sum;
}

/** In eV: the largest |Im Tr PX| / ‖P‖, for random combinations X and products P of such. */
function traceViolation(hamiltonian: HamiltonianTable): number {
  const uniform = uniformNumbers(1);
  const random = () => combination(hamiltonian, () => 2 * uniform() - 1);
  let [product, largest] = [random(), 0];
  for (let length = 2; length <= LONGEST_PRODUCT; length++) {
    const { data, rows } = product;
    const size = Math.sqrt(dotProduct(data, data));
    if (size === 0) break;
    product = multiply(
      new ComplexMatrix(
        rows,
        rows,
        data.map((value) => value / size),
      ),
      random(),
    );
    let imaginary = 0;
    for (let at = 1; at < data.length; at += 2 * (rows + 1)) imaginary += product.data[at];
    largest = Math.max(largest, Math.abs(imaginary));
  }
  return largest;
}

/** Phases of the functions that make their strongest hoppings real, along a maximal spanning tree. */
function realPhases({ size, components: [matrices] }: HamiltonianTable): Float64Array {
  const strongest = new Float64Array(2 * size * size);
  const square = (data: Float64Array, at: number): number => data[at] ** 2 + data[at + 1] ** 2;
  for (const matrix of matrices) {
    for (let at = 0; at < matrix.length; at += 2) {
      if (square(matrix, at) > square(strongest, at)) strongest.set(matrix.subarray(at, at + 2), at);
    }
  }
  const phases = new Float64Array(size);
  const links = new Map(Array.from({ length: size }, (_, index) => [index, -1]));
  while (links.size > 0) {
    const [row] = [...links].reduce((best, link) => (link[1] > best[1] ? link : best));
    links.delete(row);
    for (const [column, strength] of links) {
      const at = 2 * (row * size + column);
      if (square(strongest, at) <= strength) continue;
      links.set(column, square(strongest, at));
      phases[column] = phases[row] - Math.atan2(strongest[at + 1], strongest[at]);
    }
  }
  return phases;
}

function imaginaryPart(hamiltonian: HamiltonianTable): number {
  const {
    size,
    weights,
    components: [matrices],
  } = hamiltonian;
  const phases = realPhases(hamiltonian);
  let largest = 0;
  for (let element = 0; element < size * size; element++) {
    const angle = phases[element % size] - phases[Math.floor(element / size)];
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    matrices.forEach((matrix, cell) => {
      largest = Math.max(
        largest,
        Math.abs(sine * matrix[2 * element] + cosine * matrix[2 * element + 1]) / weights[cell],
      );
    });
  }
  return largest;
}

/** A Fourier transform of ab initio bands fills as many cells as its mesh has points. */
function isComputed(
  { size, components: [matrices], weights, writtenAt }: HamiltonianTable,
  win?: Win,
): boolean {
  const filled = matrices.map((matrix) => {
    let count = 0;
    for (let at = 0; at < matrix.length; at += 2)
      if (Math.abs(matrix[at]) + Math.abs(matrix[at + 1]) > ROUNDING) count++;
    return count / size ** 2;
  });
  if (filled.reduce((sum, share) => sum + share) > NEAR_CELLS) return true;
  if (!win || (!win.mesh && writtenAt !== undefined)) return weights.some((weight) => weight > 1);
  return win.mesh !== undefined && filled.filter(Boolean).length >= meshSize(win.mesh);
}

/** In a computed model, a gauge that varies with k can fake any violation, so none proves magnetism. */
export function testTimeReversal(hamiltonian: HamiltonianTable, win?: Win): TimeReversal {
  const computed = isComputed(hamiltonian, win);
  const imaginary = imaginaryPart(hamiltonian);
  const complex = imaginary > (computed ? NOISE : ROUNDING);
  if (!complex || traceViolation(hamiltonian) < ROUNDING) return { state: 'kept', imaginary, complex };
  return { state: computed || imaginary < NOISE ? 'unclear' : 'broken', imaginary, complex };
}

/** Whether all levels come in pairs at each of the eight points with k = −k, as Kramers' theorem has it for spinors. */
export function hasKramersPairs(hamiltonian: HamiltonianTable): boolean {
  if (hamiltonian.size % 2 === 1) return false;
  for (let point = 0; point < 8; point++) {
    const sign = (cell: Vec3): number =>
      (-1) ** cell.reduce((sum, n, axis) => sum + n * ((point >> axis) & 1), 0);
    const { values } = hermitianEigensystem(combination(hamiltonian, sign));
    const gaps = [0, 0];
    for (let band = 1; band < values.length; band++) gaps[band % 2] += values[band] - values[band - 1];
    if (gaps[1] > KRAMERS_SPLITTING * gaps[0] + ROUNDING * values.length) return false;
  }
  return true;
}
