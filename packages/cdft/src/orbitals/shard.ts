// One thread's share of the k-points, with their orbitals. Arguments and results are plain data.
// A list with an entry for each block holds those of the whole problem on the way in, and this share's on the way out.
import type { PlaneWaveStates } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { Backend } from '@hall/linalg';
import { type Block, BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/kernels';
import type { PointField } from '../basis/field-grid.js';
import { stickCount, wavesWithin } from '../basis/waves.js';
import { type Response, type Subspace, SubspaceBuilder } from '../constraint/subspace.js';
import { OrbitalBasis } from './basis.js';
import { DensitySum } from './density.js';
import { type BandEnergies, BandSolver } from './eigensolver.js';
import { guessOrbitals } from './guess.js';
import { Hamiltonian } from './hamiltonian.js';
import type { KBlock, OrbitalProblem } from './problem.js';
import { atOnce, rotate, type Steps } from './steps.js';

/** The residual, in Ry, that an empty band may keep. The last two bands may keep any. */
const LOOSE = 0.02;

/** How well to solve. A band with the occupation f may keep a residual of `residual`/√f. */
export interface Goal {
  readonly residual: number;
  /** By block and band. */
  readonly occupations: readonly Float64Array[];
  readonly sweeps: number;
  /** Counts the potentials. A block that has been solved in this one is left as it is. */
  readonly pass: number;
  /** The report of a block holds so many of its lowest orbitals. */
  readonly reported?: number;
}

/** That a block has been solved. */
export interface BlockReport extends BandEnergies {
  readonly index: number;
  readonly states?: PlaneWaveStates;
}

/** What a block has besides its orbitals. */
interface Solution extends BandEnergies {
  readonly pass: number;
  /** A column-major matrix that has yet to multiply the orbitals. */
  readonly rotation?: Float64Array;
}

/** All that a later run needs of a block. The orbitals lie as in the kernels that have so many `lanes`. */
export interface SavedBlock {
  readonly solution: Solution;
  readonly orbitals: Float64Array;
  readonly lanes: number;
}

interface Owned extends KBlock {
  readonly index: number;
  readonly basis: OrbitalBasis;
  readonly orbitals: Bundles;
  solution?: Solution;
  subspace?: Subspace;
}

export class OrbitalShard {
  private readonly blocks: Owned[];
  private readonly hamiltonian: Hamiltonian;
  private readonly solver: BandSolver;
  private readonly densitySum: DensitySum;
  private readonly subspaces?: SubspaceBuilder;
  private readonly algebra: BundleAlgebra;
  private readonly backup?: Float64Array;

  constructor(
    private readonly problem: OrbitalProblem,
    indices: readonly number[],
    backend: Backend,
  ) {
    const { cell, cutoff, spinors, columns } = problem;
    const workspace = backend.createWorkspace();
    const algebra = (this.algebra = new BundleAlgebra(workspace));
    const waves = indices.map((index) => wavesWithin(cell, cutoff, problem.blocks[index].k));
    const rows = waves.reduce((most, { count }) => Math.max(most, wholeBundles(count)), 0);
    const sticks = waves.reduce((most, each) => Math.max(most, stickCount(each)), 0);
    const rowWeights = workspace.allocate(spinors * rows);
    this.hamiltonian = new Hamiltonian(algebra, problem, { rows, sticks });
    this.solver = new BandSolver(algebra, this.hamiltonian, spinors * rows, columns);
    this.densitySum = new DensitySum(workspace, problem);
    if (problem.modes.length > 0)
      this.subspaces = new SubspaceBuilder(algebra, problem, this.solver.ritz(columns));
    if (problem.isResumable) this.backup = new Float64Array(2 * spinors * rows * columns);
    this.blocks = indices.map((index, at) => {
      const basis = new OrbitalBasis(workspace, problem, waves[at], rowWeights);
      const orbitals = Bundles.allocate(workspace, spinors * basis.rows, columns);
      return { ...problem.blocks[index], index, basis, orbitals };
    });
  }

  private *eachBlock<Result, Report = never>(
    work: (block: Owned) => Steps<Result, Report>,
  ): Steps<Result[], Report> {
    const results: Result[] = [];
    for (const block of this.blocks) {
      yield;
      results.push(yield* work(block));
    }
    return results;
  }

  /** Changes a block's orbitals wholly or, if the steps are cut off, not at all. */
  private *change(block: Owned, steps: Steps<Solution>): Steps {
    const { solution, orbitals } = block;
    const backup = solution && this.backup?.subarray(0, orbitals.block.length);
    backup?.set(orbitals.block.reals);
    try {
      block.solution = yield* steps;
    } finally {
      if (backup && block.solution === solution) orbitals.block.reals.set(backup);
    }
  }

  private *improved(block: Owned, { residual, occupations, sweeps, pass }: Goal): Steps<Solution> {
    const { basis, orbitals, spin, index, solution } = block;
    if (!solution) guessOrbitals(this.problem, basis, orbitals);
    const allowed = occupations[index].map((f, band, { length }) =>
      Math.min(residual / Math.sqrt(Math.abs(f)), band < length - 2 ? Math.max(LOOSE, residual) : Infinity),
    );
    this.hamiltonian.select(basis, spin);
    return { ...(yield* this.solver.solve(orbitals, { tolerances: allowed, sweeps }, !!solution)), pass };
  }

  private *rotated({ orbitals, solution }: Owned): Steps<Solution> {
    const { vectors } = this.solver.ritz(orbitals.columns);
    vectors.write(solution!.rotation!);
    yield* rotate(this.algebra, orbitals, vectors);
    return { ...solution!, rotation: undefined };
  }

  private lowest({ basis: { waves, rows }, orbitals }: Owned, bands: number): PlaneWaveStates {
    const { spinors } = this.problem;
    const coefficients = new Float64Array(2 * bands * spinors * waves.count);
    for (let band = 0; band < bands; band++)
      for (let s = 0; s < spinors; s++)
        orbitals
          .part(s * rows, rows)
          .readColumn(band, coefficients, waves.count, (band * spinors + s) * waves.count);
    return { waves: waves.indices, coefficients };
  }

  *solve(potential: readonly PointField[], goal: Goal): Steps<BandEnergies[], BlockReport> {
    this.hamiltonian.setPotential(potential);
    for (const block of this.blocks) {
      if (block.solution?.pass === goal.pass) continue;
      yield* this.change(block, this.improved(block, goal));
      const { energies, converged } = block.solution!;
      const states = goal.reported ? this.lowest(block, goal.reported) : undefined;
      yield { index: block.index, energies, converged, states };
    }
    return this.blocks.map(({ solution }) => solution!);
  }

  /** Takes the modes' operators into the span of the present orbitals. */
  openSubspaces(): Steps<unknown> {
    return this.eachBlock((block) => {
      block.subspace ??= this.subspaces!.create();
      this.hamiltonian.selectWaves(block.basis);
      return block.subspace.open(this.hamiltonian, block.orbitals, block.solution!.energies, block.spin);
    });
  }

  subspaceResponses(levels: readonly number[], width: number): Steps<Response[]> {
    return this.eachBlock(({ subspace, index }) => subspace!.response(levels[index], width));
  }

  /** The eigenvalues once λ of each mode has changed by `shift`. */
  subspaceEnergies(shift: readonly number[]): Steps<Float64Array[]> {
    return this.eachBlock(({ subspace }) => atOnce(subspace!.diagonalise(shift)));
  }

  subspaceMoments(occupations: readonly Float64Array[]): Steps<number[][]> {
    return this.eachBlock(({ subspace, index }) => atOnce(subspace!.moments(occupations[index])));
  }

  /** Has `density` turn the orbitals into the eigenstates of the last shift. No stop can divide this. */
  closeSubspaces(): Steps {
    for (const block of this.blocks)
      block.solution = { ...block.solution!, rotation: block.subspace!.rotation() };
    return atOnce(undefined);
  }

  *density(occupations: readonly Float64Array[], components: number): Steps<PointField[]> {
    const { grid } = this.problem;
    const sums = Array.from({ length: components }, () => new Float64Array(meshSize(grid)));
    for (const block of this.blocks) {
      const { basis, orbitals, weight, spin, index } = block;
      if (block.solution!.rotation) yield* this.change(block, this.rotated(block));
      this.hamiltonian.selectWaves(basis);
      const electrons = occupations[index].map((f) => weight * f);
      yield* this.densitySum.add(this.hamiltonian, orbitals, electrons, spin, sums);
    }
    return sums;
  }

  nonlocalTerms(occupations: readonly Float64Array[]): Steps<{ energy: number; forces: Float64Array }[]> {
    return this.eachBlock(({ basis, orbitals, weight, spin, index }) => {
      this.hamiltonian.select(basis, spin);
      const electrons = occupations[index].map((f) => weight * f);
      return this.hamiltonian.nonlocal.energyAndForces(
        basis,
        orbitals,
        electrons,
        this.solver.scratch(orbitals.rows),
      );
    });
  }

  /** Nothing for a block that has never been solved. The orbitals are no copy, since a stop is waiting. */
  save(index: number): Steps<SavedBlock | undefined> {
    const { solution, orbitals } = this.blocks[index - this.blocks[0].index];
    return atOnce(solution && { solution, orbitals: orbitals.block.reals, lanes: orbitals.lanes });
  }

  load(index: number, { solution, orbitals, lanes }: SavedBlock): Steps {
    const block = this.blocks[index - this.blocks[0].index];
    const own = block.orbitals;
    if (lanes === own.lanes) own.block.reals.set(orbitals);
    else own.write(new Bundles({ reals: orbitals } as Block, lanes, own.rows, own.columns).toColumns());
    block.solution = solution;
    return atOnce(undefined);
  }
}
