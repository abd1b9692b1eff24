// [Cai] Eq. 2 in the span of one block's orbitals: H = diag(ε) − Σ_c Δλ_c O_c.
import { BUNDLE, type BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/kernels';
import type { Hamiltonian } from '../orbitals/hamiltonian.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import type { Ritz } from '../orbitals/ritz.js';
import type { Steps } from '../orbitals/steps.js';
import { SMEARINGS } from '../terms/smearing.js';
import { ModeOperators } from './operators.js';

/** The pairs of bands that go into one product. */
const PAIRS_AT_A_TIME = 1024;

/**
 * Σ_mn (f_m − f_n)/(ε_n − ε_m) O_mn O′_nm at a fixed Fermi level, as rows. The last row and column are for the
 * identity, the operator of the Fermi level.
 */
export type Response = Float64Array[];

export interface Subspace {
  open(hamiltonian: Hamiltonian, orbitals: Bundles, energies: Float64Array, spin: number): Steps;
  /** For Gaussian smearing. It only guides the steps, so any smearing may use it. */
  response(level: number, width: number): Steps<Response>;
  diagonalise(shift: readonly number[]): Float64Array;
  /** Σ_n f_n ⟨O_c⟩ in the eigenstates of the last shift. */
  moments(occupations: Float64Array): number[];
  /** Those eigenstates as a column-major matrix, unless there was no shift. */
  rotation(): Float64Array | undefined;
}

/** Holds the scratch that the blocks of one thread share. */
export class SubspaceBuilder {
  private readonly builder: ModeOperators;
  private readonly matrices: Bundles[];
  private readonly pairs: Bundles;
  private readonly sums: Bundles;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly problem: OrbitalProblem,
    private readonly ritz: Ritz,
  ) {
    const width = wholeBundles(problem.modes.length + 1);
    this.builder = new ModeOperators(algebra, problem);
    this.matrices = [this.square(), this.square()];
    this.pairs = Bundles.allocate(algebra.workspace, PAIRS_AT_A_TIME, width);
    this.sums = Bundles.allocate(algebra.workspace, width, width);
  }

  create(): Subspace {
    const { algebra, ritz } = this;
    const operators = this.problem.modes.map(() => this.square());
    const rotation = this.square();
    let energies: Float64Array;
    let isRotated = false;
    return {
      open: (hamiltonian, orbitals, given, spin) => {
        [energies, isRotated] = [given, false];
        return this.builder.build(hamiltonian, orbitals, spin, operators);
      },
      response: (level, width) =>
        this.response(
          operators,
          energies.map((energy) => (level - energy) / width),
          width,
        ),
      diagonalise: (shift) => {
        const [matrix] = this.matrices;
        operators.forEach((operator, c) =>
          algebra.copy(operator, matrix, { keep: c ? 1 : 0, factor: -shift[c] }),
        );
        energies.forEach((energy, n) => (matrix.block.reals[matrix.place(n, n)] += energy));
        isRotated = true;
        return ritz.diagonalise(matrix, [], rotation);
      },
      moments: (occupations) => {
        if (!isRotated)
          return operators.map((o) =>
            occupations.reduce((sum, f, n) => sum + f * o.block.reals[o.place(n, n)], 0),
          );
        const density = this.densityMatrix(rotation, occupations);
        return operators.map((operator) => algebra.trace(density, operator));
      },
      rotation: () => (isRotated ? rotation.toColumns() : undefined),
    };
  }

  private square(): Bundles {
    return Bundles.allocate(this.algebra.workspace, this.problem.columns, this.problem.columns);
  }

  /** U f U† */
  private densityMatrix(u: Bundles, occupations: Float64Array): Bundles {
    const [adjoint, density] = this.matrices;
    const [source, target, { lanes }] = [u.block.reals, adjoint.block.reals, u];
    for (let n = 0; n < u.columns; n++) {
      for (let i = 0; i < u.rows; i++) {
        target[adjoint.place(n, i)] = occupations[n] * source[u.place(i, n)];
        target[adjoint.place(n, i) + lanes] = -occupations[n] * source[u.place(i, n) + lanes];
      }
    }
    this.algebra.multiply(u, adjoint, density);
    return density;
  }

  private *response(operators: readonly Bundles[], x: Float64Array, width: number): Steps<Response> {
    const { pairs, sums, algebra } = this;
    const [target, { lanes }] = [pairs.block.reals, pairs];
    const sources = operators.map(({ block }) => block.reals);
    const f = x.map(SMEARINGS.gaussian.occupation);
    let row = 0;
    const flush = () => {
      const filled = pairs.part(0, BUNDLE * Math.ceil(row / BUNDLE));
      filled.part(row, filled.rows - row).clear();
      algebra.overlap(filled, filled, sums, { keep: 1 });
      row = 0;
    };
    sums.clear();
    for (let n = 0; n < x.length; n++) {
      for (let m = 0; m <= n; m++) {
        const gap = x[m] - x[n];
        const slope = gap > 1e-6 ? (f[m] - f[n]) / gap : Math.exp(-x[n] * x[n]) / Math.sqrt(Math.PI);
        if (!(slope > 1e-8)) continue;
        const root = Math.sqrt(((m < n ? 2 : 1) * slope) / width);
        const from = operators[0].place(m, n);
        for (let c = 0; c < sources.length; c++) {
          target[pairs.place(row, c)] = root * sources[c][from];
          target[pairs.place(row, c) + lanes] = root * sources[c][from + lanes];
        }
        target[pairs.place(row, sources.length)] = m === n ? root : 0;
        if (++row === PAIRS_AT_A_TIME) flush();
      }
      if (n % BUNDLE === 0) yield;
    }
    flush();
    const length = operators.length + 1;
    return Array.from({ length }, (_, a) =>
      Float64Array.from({ length }, (_, b) => sums.block.reals[sums.place(a, b)]),
    );
  }
}
