// Löwdin's orthonormal orbitals. Their Hamiltonian s(k)^(−1/2) H(k) s(k)^(−1/2) has the bands of H c = E s c, where s is
// the overlap. It reaches further than H, so it is sampled on a mesh that grows until the bands between its points agree.
import { InputError, pacer, type Place, type RealSpaceOperator, type Vec3, vec3 } from '@hall/core';
import { probePoints, uniformNumbers } from '@hall/core/math';
import { blochMatrix, ComplexMatrix, type Eigensystem, hermitianEigensystem, multiply } from '@hall/linalg';
import { KMesh } from '../checkpoint/k-mesh.js';
import { spectral } from '../construct/problem.js';
import { checkMemory, type ReadLimits } from '../memory.js';

export interface OverlapProblem {
  readonly hamiltonian: RealSpaceOperator;
  /** That of the orbitals of one spin. */
  readonly overlap: RealSpaceOperator;
  /** For each spin, the index in the Hamiltonian of each of those orbitals. */
  readonly spins: readonly (readonly number[])[];
  /** Of the overlap. */
  readonly place: Place;
}

export interface Orthogonalised {
  readonly hamiltonian: RealSpaceOperator;
  readonly mesh: Vec3;
  /** In eV: the largest error of any band at the test points. */
  readonly bandError: number;
}

/** In eV. The mesh grows towards `aim` while it is cheap, and then until `most` is met. */
const BAND_ERROR = { aim: 1e-6, most: 5e-3 };

/** Matrix elements on the whole mesh. A small matrix takes as long as one with `least`. */
const ELEMENTS = { cheap: 2 ** 19, most: 2 ** 25, least: 2 ** 7 };
const BYTES_PER_ELEMENT = 24;
const GROWTH = 1.4;

/** The rounding of a file decides the bands that belong to smaller eigenvalues of the overlap. */
const LEAST_EIGENVALUE = 1e-5;

/** In eV: what the Fourier transform leaves of a zero. */
const NOISE = 1e-12;

const SMALLER_BASIS = 'Use fewer or less diffuse orbitals, or make Wannier functions from the run.';

/** Where terms cancel, their rounding can leave a matrix far from Hermitian. */
function eigensystemOf(matrix: ComplexMatrix): Eigensystem {
  const mean = matrix.adjoint().data.map((value, at) => (value + matrix.data[at]) / 2);
  return hermitianEigensystem(new ComplexMatrix(matrix.rows, matrix.rows, mean));
}

/** Löwdin's Hamiltonian at k, and the least eigenvalue of the overlap there. */
function lowdinMatrix(problem: OverlapProblem, k: Vec3): { matrix: ComplexMatrix; least: number } {
  const { hamiltonian, overlap, spins, place } = problem;
  const system = eigensystemOf(blochMatrix(overlap, k));
  const [least] = system.values;
  if (least < LEAST_EIGENVALUE) {
    const point = k.map((x) => Number(x.toFixed(3))).join(', ');
    throw new InputError(
      `the overlap has the eigenvalue ${least.toPrecision(2)} at k = (${point}), and must have none below ${LEAST_EIGENVALUE}`,
      `Check that the file is whole, and has the diagonal. If so, the orbitals are not independent. ${SMALLER_BASIS}`,
      place,
    );
  }
  const { data, rows } = spectral(system, (value) => [value ** -0.5, 0], {});
  const root = new ComplexMatrix(hamiltonian.size);
  for (const indices of spins) {
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < rows; i++) {
        const [to, from] = [2 * (indices[j] * root.rows + indices[i]), 2 * (j * rows + i)];
        root.data[to] = data[from];
        root.data[to + 1] = data[from + 1];
      }
    }
  }
  return { matrix: multiply(root, multiply(blochMatrix(hamiltonian, k), root)), least };
}

/** The operator of one matrix for each cell, stored row by row. It takes over `values`. */
function operatorOf(size: number, cells: readonly Vec3[], values: Float64Array): RealSpaceOperator {
  const elements = new Uint32Array(values.length / 2);
  const starts = new Uint32Array(cells.length + 1);
  let count = 0;
  for (let cell = 0, at = 0; cell < cells.length; starts[++cell] = count) {
    for (let element = 0; element < size ** 2; element++, at += 2) {
      if (Math.abs(values[at]) + Math.abs(values[at + 1]) < NOISE) continue;
      elements[count] = element;
      values[2 * count] = values[at];
      values[2 * count++ + 1] = values[at + 1];
    }
  }
  return {
    size,
    cells: Int32Array.from(cells.flat()),
    starts,
    elements: elements.subarray(0, count),
    values: values.subarray(0, 2 * count),
  };
}

/** The counts are odd, so that each cell has its opposite. `weakest` is where the overlap is nearest to singular. */
async function onMesh(
  problem: OverlapProblem,
  counts: Vec3,
  pace: () => Promise<void>,
): Promise<{ hamiltonian: RealSpaceOperator; weakest: Vec3 }> {
  const { size } = problem.hamiltonian;
  const strides = [counts[1] * counts[2], counts[2], 1];
  const cells = Array.from({ length: counts[0] * strides[0] }, (_, slot) =>
    vec3((axis) => {
      const step = Math.floor(slot / strides[axis]) % counts[axis];
      return 2 * step < counts[axis] ? step : step - counts[axis];
    }),
  );
  const points = cells.map((steps) => vec3((axis) => steps[axis] / counts[axis]));
  const mesh = new KMesh(counts, points, problem.place.file!);
  const matrices = new Float64Array(2 * size ** 2 * points.length);
  let weakest = { least: Infinity, k: points[0] };
  for (const [point, k] of points.entries()) {
    const { matrix, least } = lowdinMatrix(problem, k);
    if (least < weakest.least) weakest = { least, k };
    // Row by row, a Hermitian matrix is its own conjugate column by column.
    for (let at = 1; at < matrix.data.length; at += 2) matrix.data[at] *= -1;
    mesh.store(matrices, point, matrix.data);
    await pace();
  }
  return { hamiltonian: operatorOf(size, cells, mesh.transform(matrices)), weakest: weakest.k };
}

/** Interpolation is worst halfway between the points of the mesh, beside the weakest. Small models afford more points. */
function testPoints(counts: Vec3, weakest: Vec3, size: number): Vec3[] {
  const along = (value: (axis: number) => number): Vec3 =>
    vec3((axis) => (counts[axis] > 1 ? value(axis) : 0));
  const uniform = uniformNumbers(1);
  return [
    ...[0.5, -0.5].map((step) => along((axis) => weakest[axis] + step / counts[axis])),
    along(() => 0.5),
    ...probePoints(counts).slice(0, 8),
    ...Array.from({ length: Math.min(200, 2 ** 14 / size ** 2) }, () => along(uniform)),
  ];
}

function reachOf({ hamiltonian, overlap }: OverlapProblem): Vec3 {
  const indices = [...hamiltonian.cells, ...overlap.cells];
  return vec3((axis) => indices.reduce((most, x, at) => Math.max(most, at % 3 === axis ? x : 0), 0));
}

export async function orthogonalise(problem: OverlapProblem, limits: ReadLimits): Promise<Orthogonalised> {
  const { size } = problem.hamiltonian;
  const pace = pacer(limits.signal);
  const meshOf = (reach: Vec3): Vec3 => vec3((axis) => 2 * reach[axis] + 1);
  const costOf = (reach: Vec3): number =>
    meshOf(reach).reduce((product, count) => product * count, Math.max(size ** 2, ELEMENTS.least));
  const grown = (reach: Vec3): Vec3 => vec3((axis) => Math.ceil(GROWTH * reach[axis]));

  let missed = '';
  for (let reach = grown(reachOf(problem)); ; reach = grown(reach)) {
    const mesh = meshOf(reach);
    const what = `orthogonalising ${size} orbitals on ${mesh.join(' × ')} k-points`;
    if (costOf(reach) > ELEMENTS.most)
      throw new InputError(`${what} is beyond hall's limit${missed}`, SMALLER_BASIS, problem.place);
    checkMemory(costOf(reach) * BYTES_PER_ELEMENT, what, limits, problem.place);
    const { hamiltonian, weakest } = await onMesh(problem, mesh, pace);
    let bandError = 0;
    for (const k of testPoints(mesh, weakest, size)) {
      const exact = eigensystemOf(lowdinMatrix(problem, k).matrix).values;
      for (const [band, energy] of eigensystemOf(blochMatrix(hamiltonian, k)).values.entries())
        bandError = Math.max(bandError, Math.abs(energy - exact[band]));
      await pace();
    }
    const allowed = costOf(grown(reach)) <= ELEMENTS.cheap ? BAND_ERROR.aim : BAND_ERROR.most;
    if (bandError <= allowed || reach.every((x) => x === 0)) return { hamiltonian, mesh, bandError };
    missed = `, and on fewer the bands are off by ${bandError.toPrecision(2)} eV`;
  }
}
