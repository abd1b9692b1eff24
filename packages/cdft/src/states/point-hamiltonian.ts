// The velocity and the resolvent of a finished run, for sums over the states above those that were computed.
import { type BlochStates, BOHR, InputError, type PointHamiltonian, type Vec3, vec3 } from '@hall/core';
import { checkNames, pacer, RYDBERG } from '@hall/core/internal';
import { wasmBackend } from '@hall/linalg';
import { BUNDLE, BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/internal';
import { stickCount, type Waves, wavesWithin } from '../basis/waves.js';
import { OrbitalBasis } from '../orbitals/basis.js';
import { Hamiltonian } from '../orbitals/hamiltonian.js';
import { Sternheimer } from '../orbitals/sternheimer.js';
import type { DftControl } from '../run.js';
import { restore } from '../scf/restore.js';
import { Nonlocal } from '../terms/nonlocal.js';
import type { DftRun } from '../types.js';

/** In 1/bohr: the step of the central difference that gives ∂V/∂k of the projectors. */
const STEP = 1e-3;

/** The same G at k + `shift`, which is Cartesian. */
function shifted(waves: Waves, shift: Vec3): Waves {
  const vectors = waves.vectors.map((q, at) => q + shift[at % 3]);
  const squares = waves.squares.map((_, g) => Math.hypot(...vectors.subarray(3 * g, 3 * g + 3)) ** 2);
  return { ...waves, vectors, squares };
}

/** The states that `blochStates` made of this run's orbitals, with the Hamiltonian of which they are eigenstates. */
export async function withHamiltonian<States extends BlochStates>(
  states: States,
  run: DftRun,
  options: Pick<DftControl, 'runner' | 'signal'> = {},
): Promise<States> {
  checkNames(options, ['runner', 'signal']);
  const backend = options.runner?.backend ?? wasmBackend;
  const { environment, effective } = await restore(run, backend);
  const spinors = states.spin === 'spinors' ? 2 : 1;
  const problem = { ...environment.setup.problem, spinors, columns: BUNDLE } as const;
  const wavesAt = (point: number) => wavesWithin(problem.cell, problem.cutoff, states.kPoints[point]);
  const most = { rows: 0, sticks: 0 };
  for (const point of new Set(states.origins!.map(({ point }) => point))) {
    const waves = wavesAt(point);
    most.rows = Math.max(most.rows, wholeBundles(waves.count));
    most.sticks = Math.max(most.sticks, stickCount(waves));
  }
  const workspace = backend.createWorkspace();
  const algebra = new BundleAlgebra(workspace);
  const [count, rowWeights] = [states.energies[0].length, workspace.allocate(spinors * most.rows)];
  const [hamiltonian, nonlocal] = [
    new Hamiltonian(algebra, problem, most),
    new Nonlocal(algebra, problem, most.rows),
  ];
  const solver = new Sternheimer(algebra, hamiltonian, spinors * most.rows, wholeBundles(count));
  const rooms = [wholeBundles(count), BUNDLE, BUNDLE].map((columns) =>
    Bundles.allocate(workspace, spinors * most.rows, columns),
  );
  hamiltonian.setPotential(effective);
  const pause = pacer(options.signal);

  async function hamiltonianAt(point: number): Promise<PointHamiltonian> {
    const waves = wavesAt(point);
    const basisOf = (some: Waves) => new OrbitalBasis(workspace, problem, some, rowWeights);
    const basis = basisOf(waves);
    const [bands, x, y] = rooms.map((room) => room.reshaped(spinors * basis.rows, room.columns));
    const length = 2 * spinors * waves.count;
    /** Copies columns from `first` on, as far as there are any. */
    function copy(
      way: 'readColumn' | 'writeColumn',
      vectors: Float64Array,
      first: number,
      held: Bundles,
    ): void {
      if (way === 'writeColumn') held.clear();
      for (let j = 0; j < Math.min(held.columns, vectors.length / length - first); j++)
        for (let s = 0; s < spinors; s++) {
          const rows = held.part(s * basis.rows, basis.rows);
          rows[way](j, vectors, waves.count, ((first + j) * spinors + s) * waves.count);
        }
    }
    const own = await states.read(point);
    if (own.waves.join() !== waves.indices.join())
      throw new InputError(
        'the states are not those of this run',
        'Make them with dftOrbitals and blochStates.',
      );
    copy('writeColumn', own.coefficients, 0, bands);
    hamiltonian.select(basis, { none: 0, spinors: 0, up: 1, down: -1 }[states.spin]);
    return {
      velocity(axis, vectors) {
        const [result, part] = [0, 1].map(() => new Float64Array(vectors.length));
        for (const side of [1, -1]) {
          const moved = basisOf(
            shifted(
              waves,
              vec3((a) => (a === axis ? side * STEP : 0)),
            ),
          );
          nonlocal.select(moved);
          for (let first = 0; first < vectors.length / length; first += BUNDLE) {
            copy('writeColumn', vectors, first, x);
            moved.weigh(moved.waves.squares, x, y);
            nonlocal.apply(x, y);
            copy('readColumn', part, first, y);
          }
          const factor = (side * RYDBERG * BOHR) / (2 * STEP);
          for (let at = 0; at < part.length; at++) result[at] += factor * part[at];
        }
        return result;
      },
      async resolvent(vectors, energies) {
        const result = new Float64Array(vectors.length);
        for (let first = 0; first < energies.length; first += BUNDLE) {
          const levels = Float64Array.from(
            { length: BUNDLE },
            (_, j) => (energies[first + j] ?? 0) / RYDBERG,
          );
          copy('writeColumn', vectors, first, x);
          for (const steps = solver.solve(bands, levels, x, y); !steps.next().done;) await pause();
          copy('readColumn', result, first, y);
        }
        return result.map((value) => value / RYDBERG);
      },
    };
  }
  return { ...states, hamiltonian: hamiltonianAt };
}
