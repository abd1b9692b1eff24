// Least squares at every grid point, one run at a time. With X_r the rows of run r and G = Σ X_rᵀ X_r,
// the unknowns are β = Σ G⁻¹ X_rᵀ y_r. Leaving run r out turns its residual e into e + X_r (G − X_rᵀ X_r)⁻¹ X_rᵀ e.
import { InputError } from '@hall/core';
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import type { FitErrors } from '../types.js';
import type { Ansatz } from './ansatz.js';
import type { PointGroup } from './groups.js';
import { Spread } from './quality.js';
import type { Sample } from './samples.js';

/** The least ratio of the eigenvalues of G: below it, the fit magnifies noise a thousandfold. */
const LEAST_EIGENVALUE = 1e-6;

export interface GroupFit {
  readonly group: PointGroup;
  readonly unknowns: number;
  readonly gram: Matrix;
  /** `solution[point][unknown][output]` */
  readonly solution: Float64Array;
}

/** target += factor · matrix · source, for blocks with `outputs` columns. */
function addProduct(
  target: Float64Array,
  factor: number,
  matrix: readonly number[][],
  source: Float64Array,
  outputs: number,
): void {
  for (let i = 0; i < matrix.length; i++) {
    const row = matrix[i];
    for (let output = 0; output < outputs; output++) {
      let sum = 0;
      for (let j = 0; j < row.length; j++) sum += row[j] * source[j * outputs + output];
      target[i * outputs + output] += factor * sum;
    }
  }
}

const gramOf = (design: Matrix): Matrix => design.transpose().mmul(design);

/** G⁻¹ Xᵀ */
const projector = (gram: Matrix, design: Matrix): number[][] =>
  gram.isEmpty() ? [] : inverse(gram).mmul(design.transpose()).to2DArray();

function isDetermined(gram: Matrix): boolean {
  if (gram.isEmpty()) return true;
  const values = new EigenvalueDecomposition(gram, { assumeSymmetric: true }).realEigenvalues;
  return Math.min(...values) > LEAST_EIGENVALUE * Math.max(...values);
}

const unknownsOf = (ansatz: Ansatz, { slots }: PointGroup): number =>
  ansatz.rows(slots.map(() => [0, 0, 0]))[0].length;

/** Refuses too few runs for the fit to be made without any one of them. */
export function checkRunCount(
  ansatzes: Ansatz[],
  groups: readonly PointGroup[],
  samples: readonly Sample[],
): void {
  const copies = samples.map((sample) => sample.copies);
  const largest = Math.max(...copies);
  const available = copies.reduce((sum, count) => sum + count) - largest;
  const widest = groups.reduce((a, b) => (b.slots.length > a.slots.length ? b : a));
  const needed = Math.max(
    ...ansatzes.map((a) => Math.ceil((unknownsOf(a, widest) * a.outputs) / a.components)),
  );
  if (available >= needed) return;
  throw new InputError(
    `too few runs: the fit to ${widest.slots.length} spins at a point needs at least ${samples.length + Math.ceil((needed - available) / largest)}, one to leave out included, but has ${samples.length}`,
    'Add runs, or choose fewer neighbours, an isotropic coupling or no pair terms.',
  );
}

export class LeastSquares {
  readonly fits: readonly GroupFit[];
  private readonly data = new Spread();
  private readonly inSample = new Spread();
  private readonly leftOut = new Spread();

  constructor(
    readonly ansatz: Ansatz,
    groups: readonly PointGroup[],
    samples: readonly Sample[],
  ) {
    this.fits = groups.map((group) => {
      const unknowns = unknownsOf(ansatz, group);
      const parts = samples.map((sample) => gramOf(this.design(group, sample)));
      const gram = parts.reduce((sum, part) => sum.add(part), Matrix.zeros(unknowns, unknowns));
      const vital = samples.find((_, run) => !isDetermined(Matrix.sub(gram, parts[run])));
      if (vital) {
        throw new InputError(
          `the spins do not vary enough between the runs to fix the ${ansatz.components === 3 ? 'couplings' : 'pair terms'}${isDetermined(gram) ? ` once ${vital.mesh.name} is left out` : ''}`,
          'Add runs with random spins, and check that the spins kept their directions in the DFT runs.',
        );
      }
      return {
        group,
        unknowns,
        gram,
        solution: new Float64Array(group.points.length * unknowns * ansatz.outputs),
      };
    });
  }

  /** Adds a run's share of the solution. `components` are its grids in eV. */
  add(sample: Sample, components: readonly Float64Array[]): void {
    const { outputs } = this.ansatz;
    for (const fit of this.fits) {
      const weights = projector(fit.gram, this.design(fit.group, sample));
      this.forEachPoint(fit, sample, components, (values, solution) =>
        addProduct(solution, 1, weights, values, outputs),
      );
    }
  }

  /** Counts a run's errors, once all runs are added. */
  test(sample: Sample, components: readonly Float64Array[]): void {
    const { outputs } = this.ansatz;
    for (const fit of this.fits) {
      const design = this.design(fit.group, sample);
      const rows = design.to2DArray();
      const weights = projector(Matrix.sub(fit.gram, gramOf(design)), design);
      const change = new Float64Array(fit.unknowns * outputs);
      this.forEachPoint(fit, sample, components, (values, solution) => {
        this.data.add(values, components.length);
        addProduct(values, -1, rows, solution, outputs);
        this.inSample.add(values, components.length);
        addProduct(change.fill(0), 1, weights, values, outputs);
        addProduct(values, 1, rows, change, outputs);
        this.leftOut.add(values, components.length);
      });
    }
  }

  get errors(): FitErrors {
    return { leftOut: this.leftOut.against(this.data), inSample: this.inSample.against(this.data) };
  }

  private design({ slots }: PointGroup, sample: Sample): Matrix {
    return new Matrix(sample.slotSpins(slots).flatMap(this.ansatz.rows));
  }

  private forEachPoint(
    { group, unknowns, solution }: GroupFit,
    sample: Sample,
    components: readonly Float64Array[],
    visit: (values: Float64Array, solution: Float64Array) => void,
  ): void {
    const values = new Float64Array(sample.copies * components.length);
    const stride = unknowns * this.ansatz.outputs;
    group.points.forEach((point, index) => {
      sample.gather(components, point, values);
      visit(values, solution.subarray(index * stride, (index + 1) * stride));
    });
  }
}
