// The smoothest subspace that holds the frozen states (Souza, Marzari and Vanderbilt). At each k its other states
// are the leading eigenvectors of Z(k) = Σ_b w_b M(k, b) P(k + b) M(k, b)†, which Pulay's mixing makes self-consistent.
// A pull adds μ T(k) to Z(k), where T projects on the trial functions, and so −2μ Tr P T to what is minimised.
import { breathe, pacer, type StateOrigin } from '@hall/core';
import {
  addScaled,
  ComplexMatrix,
  eigensystemsOfBatch,
  multiply,
  PulayMixer,
  wasmBackend,
} from '@hall/linalg';
import { type Resident, ResidentAlgebra } from '@hall/linalg/kernels';
import type { WannierOptions } from './options.js';
import { type BandProblem, submatrix } from './problem.js';
import type { Minimisation } from './types.js';
import type { Windows } from './windows.js';

const MAX_ITERATIONS = 500;

/** The relative change of Ω_I that ends the loop, if it holds for so many steps. */
const SETTLED = { change: 1e-10, steps: 3 };

/** The Σ n³ of the eigenproblems between two pauses, which come after whole batches of this many. */
const SOLVED_AT_ONCE = { work: 1e7, batch: 8 };

const MIXING = { history: 6, step: 0.7 };

/** The share of Σ|w_b| by which Z may differ between equivalent k-points. */
const SYMMETRIC = 1e-3;

interface Point {
  readonly index: number;
  /** The k-points that it stands for. */
  readonly weight: number;
  /** Counted in the outer window. */
  readonly frozen: readonly number[];
  readonly free: readonly number[];
  /** Where its Z starts among those of all points that are solved. */
  readonly start: number;
  /** The basis of its subspace: the frozen states, then the others. */
  readonly basis: Resident;
  /** √|w_b| M(k, b)† between the windows. */
  readonly links: readonly Resident[];
}

/** Copies the elements between the `free` states to `target`, as an exactly Hermitian matrix. */
function takeFree(source: Float64Array, order: number, { free, start }: Point, target: Float64Array): void {
  for (let j = 0, at = start; j < free.length; j++) {
    for (let i = 0; i < free.length; i++, at += 2) {
      const own = 2 * (free[j] * order + free[i]);
      const mirrored = 2 * (free[i] * order + free[j]);
      target[at] = (source[own] + source[mirrored]) / 2;
      target[at + 1] = (source[own + 1] - source[mirrored + 1]) / 2;
    }
  }
}

/** With `origins`, only those are solved. In the basis of the images of their bands, the others have the same subspace. */
class Subspaces {
  readonly points: Point[];
  readonly solved: Point[];
  readonly length: number;
  private readonly algebra: ResidentAlgebra;
  private readonly size: number;
  private readonly scratch: Resident[];

  constructor(
    private readonly problem: BandProblem,
    { spans }: Windows,
    private readonly options: WannierOptions,
    private readonly origins?: readonly StateOrigin[],
  ) {
    const algebra = (this.algebra = new ResidentAlgebra(options.backend ?? wasmBackend));
    const { stencil, links, projections } = problem;
    const { rows: bands, columns: size } = projections[0];
    const weights = spans.map((): number => (origins ? 0 : 1));
    for (const { point } of origins ?? []) weights[point]++;
    let length = 0;
    this.points = spans.map(({ outer, frozen }, point) => {
      const all = Array.from({ length: outer.end - outer.first }, (_, i) => i);
      const isFrozen = (i: number) => frozen.first <= outer.first + i && outer.first + i < frozen.end;
      const [free, start] = [all.filter((i) => !isFrozen(i)), length];
      const weight = weights[point];
      if (weight > 0) length += 2 * free.length ** 2;
      const held = (weight > 0 ? links[point] : []).map(({ neighbour, overlaps }, b) => {
        const { first, end } = spans[neighbour].outer;
        const matrix = submatrix(overlaps, outer.first, all.length, first, end - first).adjoint();
        const factor = Math.sqrt(Math.abs(stencil[b].weight));
        for (let at = 0; at < matrix.data.length; at++) matrix.data[at] *= factor;
        return algebra.hold(matrix);
      });
      return {
        index: point,
        weight,
        frozen: all.filter(isFrozen),
        free,
        start,
        basis: algebra.allocate(all.length, size),
        links: held,
      };
    });
    this.solved = this.points.filter(({ weight }) => weight > 0);
    [this.size, this.length] = [size, length];
    this.scratch = [0, 1, 2].map(() => algebra.allocate(Math.max(stencil.length * size, bands), bands));
  }

  /** Sets each basis from its Z. All are padded to one order, so that they are solved side by side. */
  async choose(matrices: Float64Array, pause: () => Promise<void>): Promise<void> {
    const order = this.points.reduce((most, { free }) => Math.max(most, free.length), 1);
    const count = SOLVED_AT_ONCE.batch * Math.ceil(SOLVED_AT_ONCE.work / (SOLVED_AT_ONCE.batch * order ** 3));
    for (let first = 0; first < this.solved.length; first += count) {
      this.chooseSome(this.solved.slice(first, first + count), order, matrices);
      await pause();
    }
    this.origins?.forEach(({ point, timeReversal }, image) => {
      const [source, target] = [point, image].map((index) => this.points[index].basis.data);
      if (image !== point) target.set(source);
      for (let at = 1; timeReversal && at < target.length; at += 2) target[at] = -target[at];
    });
  }

  /** The Z that the trial functions alone give. */
  start(projectors: readonly ComplexMatrix[]): Float64Array {
    const matrices = new Float64Array(this.length);
    for (const own of this.solved) takeFree(projectors[own.index].data, own.basis.rows, own, matrices);
    return matrices;
  }

  /** Whether each point has the Z of its origin. */
  isSymmetric(matrices: Float64Array, origins: readonly StateOrigin[], tolerance: number): boolean {
    return origins.every(({ point, timeReversal }, image) => {
      const [own, other] = [this.points[image], this.points[point]];
      if (own.free.join() !== other.free.join() || own.basis.rows !== other.basis.rows) return false;
      return matrices
        .subarray(own.start, own.start + 2 * own.free.length ** 2)
        .every(
          (value, at) =>
            Math.abs((timeReversal && at % 2 ? -value : value) - matrices[other.start + at]) <= tolerance,
        );
    });
  }

  private chooseSome(points: readonly Point[], order: number, matrices: Float64Array): void {
    const floor = -2 * this.problem.stencil.reduce((sum, { weight }) => sum + Math.abs(weight), 1);
    const padded = points.map(({ free: { length }, start }) => {
      const matrix = new ComplexMatrix(order);
      for (let j = 0; j < order; j++) {
        if (j < length)
          matrix.data.set(
            matrices.subarray(start + 2 * j * length, start + 2 * (j + 1) * length),
            2 * j * order,
          );
        else matrix.data[2 * j * (order + 1)] = floor;
      }
      return matrix;
    });
    eigensystemsOfBatch(padded, this.options).forEach(({ vectors }, point) => {
      const { frozen, free, basis } = points[point];
      const { data, rows } = basis;
      data.fill(0);
      frozen.forEach((row, column) => (data[2 * (column * rows + row)] = 1));
      for (let column = frozen.length; column < this.size; column++) {
        const from = 2 * order * (order - this.size + column);
        for (let i = 0; i < free.length; i++) {
          data[2 * (column * rows + free[i])] = vectors.data[from + 2 * i];
          data[2 * (column * rows + free[i]) + 1] = vectors.data[from + 2 * i + 1];
        }
      }
    });
  }

  /** Every Z of the present bases, and their Ω_I = (1/N) Σ_k [J Σ_b w_b − Tr P(k) Z(k)], both with the pull. */
  async measure(
    projectors: readonly ComplexMatrix[],
    mu: number,
    pause: () => Promise<void>,
  ): Promise<{ matrices: Float64Array; spread: number }> {
    const { algebra, size, points } = this;
    const { stencil, links } = this.problem;
    const matrices = new Float64Array(this.length);
    const hasNegative = stencil.some(({ weight }) => weight < 0);
    let traces = 0;
    for (const own of this.solved) {
      await pause();
      const [point, { rows }] = [own.index, own.basis];
      const [stacked, other] = [0, 1].map((i) => this.scratch[i].reshaped(stencil.length * size, rows));
      own.links.forEach((link, b) =>
        algebra.overlap(points[links[point][b].neighbour].basis, link, stacked.part(b * size, size)),
      );
      if (hasNegative)
        for (let at = 0, { data } = stacked; at < 2 * stacked.rows * rows; at++)
          other.data[at] = Math.sign(stencil[Math.floor(at / (2 * size)) % stencil.length].weight) * data[at];
      const z = algebra.overlap(stacked, hasNegative ? other : stacked, this.scratch[2].reshaped(rows, rows));
      const addPull = () => mu && addScaled(z.data, [mu, 0], projectors[point].data);
      addPull();
      takeFree(z.data, rows, own, matrices);
      addPull();
      const [image, basis] = [
        algebra.multiply(z, own.basis, other.reshaped(rows, size)).data,
        own.basis.data,
      ];
      for (let at = 0; at < 2 * rows * size; at++) traces += own.weight * basis[at] * image[at];
    }
    return {
      matrices,
      spread: size * stencil.reduce((sum, { weight }) => sum + weight, 0) - traces / points.length,
    };
  }
}

/** For each k-point, an orthonormal basis of the subspace on the bands of the outer window. `pull` is μ/Σ|w_b|. */
export async function disentangle(
  problem: BandProblem,
  windows: Windows,
  pull: number,
  options: WannierOptions,
): Promise<{ bases: ComplexMatrix[]; outcome: Minimisation }> {
  const pause = pacer(options.signal);
  await breathe(options.signal);
  const projectors = windows.trial.map((trial) => multiply(trial, trial.adjoint(), options));
  const scale = problem.stencil.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
  const [mu, { origins }] = [pull * scale, problem];
  let subspaces = new Subspaces(problem, windows, options);
  if (origins) {
    // The projections or the neighbours may lack the symmetry of the states, which one step on the whole mesh shows.
    await subspaces.choose(subspaces.start(projectors), pause);
    const { matrices } = await subspaces.measure(projectors, mu, pause);
    if (subspaces.isSymmetric(matrices, origins, SYMMETRIC * scale))
      subspaces = new Subspaces(problem, windows, options, origins);
  }
  let input = subspaces.start(projectors);
  let mixer: PulayMixer | undefined;
  let [last, calm, iterations] = [Infinity, 0, 0];
  while (calm < SETTLED.steps && iterations < MAX_ITERATIONS) {
    await subspaces.choose(input, pause);
    const { matrices, spread } = await subspaces.measure(projectors, mu, pause);
    calm = Math.abs(spread - last) <= SETTLED.change * Math.abs(spread) ? calm + 1 : 0;
    // After a step uphill, the earlier ones mislead.
    if (!mixer || spread - last > SETTLED.change * Math.abs(last))
      mixer = new PulayMixer(MIXING.history, MIXING.step);
    last = spread;
    input =
      iterations++ === 0
        ? matrices
        : mixer.next(
            input,
            matrices.map((value, at) => value - input[at]),
          );
    options.onProgress?.({ done: iterations, total: MAX_ITERATIONS });
  }
  return {
    bases: subspaces.points.map(({ basis }) => basis.copy()),
    outcome: { iterations, converged: calm === SETTLED.steps },
  };
}
