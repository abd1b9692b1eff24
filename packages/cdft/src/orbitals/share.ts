// One thread's share of the k-points, with their orbitals. Arguments and results are plain data.
// A list with an entry for each block holds those of the whole problem on the way in, and this share's on the way out.
import type { PlaneWaveStates } from '@hall/core';
import { meshSize } from '@hall/core/internal';
import type { Backend } from '@hall/linalg';
import { BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/internal';
import type { PointField } from '../basis/field-grid.js';
import { stickCount, wavesWithin } from '../basis/waves.js';
import { type Response, type Subspace, SubspaceBuilder } from '../constraint/subspace.js';
import { OrbitalBasis } from './basis.js';
import { DensitySum } from './density.js';
import { BandSolver, type Spectrum } from './eigensolver.js';
import { guessOrbitals } from './guess.js';
import { Hamiltonian } from './hamiltonian.js';
import type { KBlock, OrbitalProblem } from './problem.js';

/** The residual, in Ry, that an empty band may keep. The last two bands may keep any. */
const LOOSE = 0.02;

/** How well to solve. A band with the occupation f may keep a residual of `residual`/√f. */
export interface Goal {
  readonly residual: number;
  /** By block and band. */
  readonly occupations: readonly Float64Array[];
  readonly sweeps: number;
}

interface Owned extends KBlock {
  readonly index: number;
  readonly basis: OrbitalBasis;
  readonly orbitals: Bundles;
  energies?: Float64Array;
  subspace?: Subspace;
}

export class OrbitalShare {
  private readonly blocks: Owned[];
  private readonly hamiltonian: Hamiltonian;
  private readonly solver: BandSolver;
  private readonly densitySum: DensitySum;
  private readonly subspaces?: SubspaceBuilder;

  constructor(
    private readonly problem: OrbitalProblem,
    indices: readonly number[],
    backend: Backend,
  ) {
    const { cell, cutoff, spinors, columns } = problem;
    const workspace = backend.createWorkspace();
    const algebra = new BundleAlgebra(workspace);
    const waves = indices.map((index) => wavesWithin(cell, cutoff, problem.blocks[index].k));
    const rows = waves.reduce((most, { count }) => Math.max(most, wholeBundles(count)), 0);
    const sticks = waves.reduce((most, each) => Math.max(most, stickCount(each)), 0);
    const rowWeights = workspace.allocate(spinors * rows);
    this.hamiltonian = new Hamiltonian(algebra, problem, { rows, sticks });
    this.solver = new BandSolver(algebra, this.hamiltonian, spinors * rows, columns);
    this.densitySum = new DensitySum(workspace, problem);
    if (problem.modes.length > 0)
      this.subspaces = new SubspaceBuilder(algebra, problem, this.solver.ritz(columns));
    this.blocks = indices.map((index, at) => {
      const basis = new OrbitalBasis(workspace, problem, waves[at], rowWeights);
      const orbitals = Bundles.allocate(workspace, spinors * basis.rows, columns);
      return { ...problem.blocks[index], index, basis, orbitals };
    });
  }

  solve(potential: readonly PointField[], { residual, occupations, sweeps }: Goal): Spectrum[] {
    this.hamiltonian.setPotential(potential);
    return this.blocks.map((block) => {
      const { basis, orbitals, spin, index } = block;
      const isNew = !block.energies;
      if (isNew) guessOrbitals(this.problem, basis, orbitals);
      const allowed = occupations[index].map((f, band, { length }) =>
        Math.min(residual / Math.sqrt(Math.abs(f)), band < length - 2 ? Math.max(LOOSE, residual) : Infinity),
      );
      this.hamiltonian.select(basis, spin);
      const spectrum = this.solver.solve(orbitals, { tolerances: allowed, sweeps }, !isNew);
      block.energies = spectrum.energies;
      return spectrum;
    });
  }

  /** The lowest `bands` orbitals of each block. */
  orbitals(bands: number): PlaneWaveStates[] {
    const { spinors } = this.problem;
    return this.blocks.map(({ basis: { waves, rows }, orbitals }) => {
      const coefficients = new Float64Array(2 * bands * spinors * waves.count);
      for (let band = 0; band < bands; band++)
        for (let s = 0; s < spinors; s++)
          orbitals
            .part(s * rows, rows)
            .readColumn(band, coefficients, waves.count, (band * spinors + s) * waves.count);
      return { waves: waves.indices, coefficients };
    });
  }

  /** Takes the modes' operators into the span of the present orbitals. */
  openSubspaces(): void {
    for (const block of this.blocks) {
      block.subspace ??= this.subspaces!.create();
      this.hamiltonian.selectWaves(block.basis);
      block.subspace.open(this.hamiltonian, block.orbitals, block.energies!, block.spin);
    }
  }

  subspaceResponses(levels: readonly number[], width: number): Response[] {
    return this.blocks.map(({ subspace, index }) => subspace!.response(levels[index], width));
  }

  /** The eigenvalues once λ of each mode has changed by `shift`. */
  subspaceEnergies(shift: readonly number[]): Float64Array[] {
    return this.blocks.map(({ subspace }) => subspace!.diagonalise(shift));
  }

  subspaceMoments(occupations: readonly Float64Array[]): number[][] {
    return this.blocks.map(({ subspace, index }) => subspace!.moments(occupations[index]));
  }

  /** Turns the orbitals into the eigenstates of the last shift. */
  closeSubspaces(): void {
    for (const { subspace, orbitals } of this.blocks) subspace!.close(orbitals);
  }

  density(occupations: readonly Float64Array[], components: number): PointField[] {
    const { grid } = this.problem;
    const sums = Array.from({ length: components }, () => new Float64Array(meshSize(grid)));
    for (const { basis, orbitals, weight, spin, index } of this.blocks) {
      this.hamiltonian.selectWaves(basis);
      this.densitySum.add(
        this.hamiltonian,
        orbitals,
        occupations[index].map((f) => weight * f),
        spin,
        sums,
      );
    }
    return sums;
  }

  nonlocalTerms(occupations: readonly Float64Array[]): { energy: number; forces: Float64Array }[] {
    return this.blocks.map(({ basis, orbitals, weight, spin, index }) => {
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
}
