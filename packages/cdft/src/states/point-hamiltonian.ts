// The velocity and the resolvent of a finished run, for sums over the states above those that were computed.
import {
  type BlochStates,
  BOHR,
  InputError,
  pacer,
  type PlaneWaveStates,
  type PointHamiltonian,
  RYDBERG,
  vec3,
} from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { type Backend, wasmBackend } from '@hall/linalg';
import { type Block, BUNDLE, BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/kernels';
import { stickCount, type Waves, wavesWithin } from '../basis/waves.js';
import { DFT_CONTROL, type DftControl } from '../control.js';
import { OrbitalBasis } from '../orbitals/basis.js';
import { Hamiltonian } from '../orbitals/hamiltonian.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import type { Steps } from '../orbitals/steps.js';
import { Sternheimer } from '../orbitals/sternheimer.js';
import { restore } from '../scf/restore.js';
import { Nonlocal } from '../terms/nonlocal.js';
import type { DftRun } from '../types.js';

/** In 1/bohr: the step of the central difference that gives ∂H/∂k. */
const STEP = 1e-3;

const SPIN_OF = { none: 0, spinors: 0, up: 1, down: -1 };

/** The same G, with k moved along a Cartesian axis. */
function shifted(waves: Waves, axis: number, step: number): Waves {
  const shift = vec3((a) => (a === axis ? step : 0));
  const vectors = waves.vectors.map((q, at) => q + shift[at % 3]);
  const squares = waves.squares.map((_, g) => Math.hypot(...vectors.subarray(3 * g, 3 * g + 3)) ** 2);
  return { ...waves, vectors, squares };
}

/** H at one k-point after another, on vectors in the layout of `PlaneWaveStates`. */
class PointOperators {
  readonly hamiltonian: Hamiltonian;
  private readonly algebra: BundleAlgebra;
  private readonly nonlocal: Nonlocal;
  private readonly solver: Sternheimer;
  private readonly rowWeights: Block;
  /** The bands, and a bundle each for what goes in and comes out. */
  private held: Bundles[];

  constructor(
    private readonly problem: OrbitalProblem,
    all: readonly Waves[],
    bands: number,
    backend: Backend,
    private readonly pause: () => Promise<void>,
  ) {
    const rows = all.reduce((most, { count }) => Math.max(most, wholeBundles(count)), 0);
    const sticks = all.reduce((most, waves) => Math.max(most, stickCount(waves)), 0);
    const workspace = backend.createWorkspace();
    const length = problem.spinors * rows;
    this.algebra = new BundleAlgebra(workspace);
    this.rowWeights = workspace.allocate(length);
    this.hamiltonian = new Hamiltonian(this.algebra, problem, { rows, sticks });
    this.nonlocal = new Nonlocal(this.algebra, problem, rows);
    this.solver = new Sternheimer(this.algebra, this.hamiltonian, length, wholeBundles(bands));
    this.held = [wholeBundles(bands), BUNDLE, BUNDLE].map((columns) =>
      Bundles.allocate(workspace, length, columns),
    );
  }

  private basisOf(waves: Waves): OrbitalBasis {
    return new OrbitalBasis(this.algebra.workspace, this.problem, waves, this.rowWeights);
  }

  private countOf(vectors: Float64Array): number {
    return vectors.length / (2 * this.problem.spinors * this.hamiltonian.basis.waves.count);
  }

  /** Copies the vectors from `first` on, as far as there are any. */
  private copy(way: 'readColumn' | 'writeColumn', vectors: Float64Array, first: number, held: Bundles): void {
    const [{ spinors }, { rows, waves }] = [this.problem, this.hamiltonian.basis];
    if (way === 'writeColumn') held.clear();
    for (let s = 0; s < spinors; s++) {
      const part = held.part(s * rows, rows);
      for (let j = 0; j < Math.min(held.columns, this.countOf(vectors) - first); j++)
        part[way](j, vectors, waves.count, ((first + j) * spinors + s) * waves.count);
    }
  }

  private async finish(steps: Steps): Promise<void> {
    while (!steps.next().done) await this.pause();
  }

  select(waves: Waves, states: PlaneWaveStates, spin: number): void {
    if (states.waves.join() !== waves.indices.join())
      throw new InputError(
        'the states are not those of this run',
        'Make them with dftOrbitals and blochStates.',
      );
    const basis = this.basisOf(waves);
    this.hamiltonian.select(basis, spin);
    this.held = this.held.map((room) => room.reshaped(this.problem.spinors * basis.rows, room.columns));
    this.copy('writeColumn', states.coefficients, 0, this.held[0]);
  }

  /** ⟨ψ|H|ψ⟩ of one vector, in Ry. */
  async energyOf(vector: Float64Array): Promise<number> {
    const [, x, y] = this.held;
    this.copy('writeColumn', vector, 0, x);
    await this.finish(this.hamiltonian.apply(x, y));
    return this.algebra.trace(x, y);
  }

  /** The local potential does not depend on k. */
  velocity(axis: number, vectors: Float64Array): Float64Array {
    const [, x, y] = this.held;
    const [above, below] = [STEP, -STEP].map((step) => {
      const moved = this.basisOf(shifted(this.hamiltonian.basis.waves, axis, step));
      const images = new Float64Array(vectors.length);
      this.nonlocal.select(moved);
      for (let first = 0; first < this.countOf(vectors); first += BUNDLE) {
        this.copy('writeColumn', vectors, first, x);
        moved.weigh(moved.waves.squares, x, y);
        this.nonlocal.apply(x, y);
        this.copy('readColumn', images, first, y);
      }
      return images;
    });
    return above.map((value, at) => ((value - below[at]) * RYDBERG * BOHR) / (2 * STEP));
  }

  async resolvent(vectors: Float64Array, energies: ArrayLike<number>): Promise<Float64Array> {
    const [[bands, x, y], result] = [this.held, new Float64Array(vectors.length)];
    for (let first = 0; first < energies.length; first += BUNDLE) {
      const levels = Float64Array.from({ length: BUNDLE }, (_, j) => (energies[first + j] ?? 0) / RYDBERG);
      this.copy('writeColumn', vectors, first, x);
      await this.finish(this.solver.solve(bands, levels, x, y));
      this.copy('readColumn', result, first, y);
    }
    return result.map((value) => value / RYDBERG);
  }
}

/** The states that `blochStates` made of this run's orbitals, with the Hamiltonian of which they are eigenstates. */
export async function withHamiltonian<States extends BlochStates>(
  states: States,
  run: DftRun,
  options: DftControl = {},
): Promise<States> {
  parseOptions(DFT_CONTROL, options);
  const backend = options.runner?.backend ?? wasmBackend;
  const { effective, fields } = await restore(run, backend);
  const { problem: own, spin } = effective.setup;
  const problem = { ...own, spinors: states.spin === 'spinors' ? 2 : 1, columns: BUNDLE } as const;
  const wavesAt = (point: number) => wavesWithin(problem.cell, problem.cutoff, states.kPoints[point]);
  const computed = [...new Set(states.origins!.map(({ point }) => point))];
  const bands = states.energies[0].length;
  const operators = new PointOperators(problem, computed.map(wavesAt), bands, backend, pacer(options.signal));

  async function hamiltonian(point: number): Promise<PointHamiltonian> {
    operators.select(wavesAt(point), await states.read(point), SPIN_OF[states.spin]);
    return {
      velocity: (axis, vectors) => operators.velocity(axis, vectors),
      resolvent: (vectors, energies) => operators.resolvent(vectors, energies),
    };
  }

  operators.hamiltonian.setPotential(fields);
  if (spin.kind === 'collinear') {
    // The energies include the uniform field that holds a fixed total moment, and the lowest band shows it.
    const [point] = computed;
    const { coefficients } = await states.read(point);
    const lowest = coefficients.subarray(0, coefficients.length / bands);
    const sign = SPIN_OF[states.spin] || (lowest.subarray(0, lowest.length / 2).some(Boolean) ? 1 : -1);
    await hamiltonian(point);
    const field = sign * (states.energies[point][0] / RYDBERG - (await operators.energyOf(lowest)));
    operators.hamiltonian.setPotential([fields[0], fields[1].map((value) => value + field)]);
  }
  return { ...states, hamiltonian };
}
