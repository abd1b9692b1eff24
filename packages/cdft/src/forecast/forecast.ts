// The time, the memory and the disk of a run, from its count of operations. Nothing of the run's size is allocated.
import type { Vec3 } from '@hall/core';
import { meshSize, probePoints } from '@hall/core/math';
import { type Backend, wasmBackend } from '@hall/linalg';
import { batchLength, columnsFor } from '../bands.js';
import { groupWidth } from '../orbitals/eigensolver.js';
import type { DftRunner } from '../orbitals/pool.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { HISTORY } from '../scf/scf-state.js';
import { blocksOf, prepare } from '../setup/setup.js';
import { projectorCount, sizeOf, waveCount } from '../setup/size.js';
import { irreducible, operationsOf } from '../states/solve.js';
import type { DftSystem, SpinConstraint, SpinKind } from '../types.js';
import { type MachineRates, machineRates, transformWork } from './rates.js';

export interface WorkForecast {
  readonly coreSeconds: number;
  /** The most that have work. */
  readonly threads: number;
  readonly bytes: { readonly shared: number; readonly perThread: number };
  /** In bytes: what stays in a run folder, and what is there besides while the work lasts or is stopped. */
  readonly disk: { readonly kept: number; readonly temporary: number };
}

export interface DftForecast extends WorkForecast {
  readonly spin: SpinKind;
  readonly kPoints: number;
  /** For each collinear spin. */
  readonly bands: number;
  readonly waves: number;
  readonly grid: Vec3;
  /** Those that are assumed. */
  readonly iterations: number;
}

/** A run usually converges in so many. */
const ITERATIONS = 20;

/** The usual steps of LOBPCG for each band, and its sweeps: in an iteration of a run, and from a guess to the end. */
const EFFORT = { iteration: { steps: 4, sweeps: 1.5 }, orbitals: { steps: 24, sweeps: 7 } };

/** In seconds: the potential and the mixing for each point and component, a projector for each wave, and n³ of a diagonalisation. */
const PLAIN = { field: 1e-6, projector: 1.5e-8, eigensolver: 3e-9 };

/** Kernels are slower on data that the cache does not hold than in the trials of `machineRates`. */
const UNCACHED = 1.5;

function blockSeconds(
  problem: OrbitalProblem,
  { steps, sweeps }: typeof EFFORT.iteration,
  rates: MachineRates,
): number {
  const { cell, cutoff, grid, spinors, columns, modes, spheres } = problem;
  const [waves, projectors] = [waveCount(cell.volume, cutoff), projectorCount(problem)];
  const inSpheres = modes.length && spheres.reduce((sum, { points }) => sum + points.length, 0);
  // For each band: H acts once more than there are steps, and the density and the spheres take half a transform each.
  const transforms = spinors * (steps + 1.5 + (modes.length && 0.5));
  const overRows =
    2 * projectors * (steps + 1) +
    steps * (2 * columns + 20 * groupWidth(columns)) +
    3 * (sweeps + 1) * columns;
  const products = spinors * (waves * overRows + inSpheres * columns);
  return (
    UNCACHED * columns * (transforms * transformWork(grid) * rates.transform + products * rates.product) +
    PLAIN.projector * projectors * waves +
    PLAIN.eigensolver * (sweeps + 1 + (modes.length && 3)) * columns ** 3
  );
}

function factsOf({ cell, cutoff, grid, spinors, blocks }: OrbitalProblem) {
  const spin: SpinKind = spinors === 2 ? 'noncollinear' : blocks[0].spin ? 'collinear' : 'none';
  const kPoints = blocks.filter((block) => block.spin >= 0).length;
  return { spin, kPoints, grid, waves: Math.round(waveCount(cell.volume, cutoff)) };
}

function runForecast(problem: OrbitalProblem, backend: Backend): DftForecast {
  const { cell, cutoff, grid, spinors, columns, blocks } = problem;
  const facts = factsOf(problem);
  const components = { none: 1, collinear: 2, noncollinear: 4 }[facts.spin];
  const { sharedBytes, threadBytes } = sizeOf({ ...problem, isResumable: true });
  const densityWaves = waveCount(cell.volume, 4 * cutoff) / 2;
  const iteration =
    blocks.length * blockSeconds(problem, EFFORT.iteration, machineRates(backend)) +
    PLAIN.field * components * meshSize(grid);
  return {
    ...facts,
    bands: columns,
    iterations: ITERATIONS,
    coreSeconds: ITERATIONS * iteration,
    threads: blocks.length,
    bytes: { shared: sharedBytes, perThread: threadBytes },
    disk: {
      // A state is in base64.
      kept: (4 / 3) * (16 * components + 12) * densityWaves,
      temporary:
        16 *
        (blocks.length * spinors * facts.waves * columns + (2 * HISTORY + 3) * components * densityWaves),
    },
  };
}

/** That of the first run that `work` starts with the runner that it is given, which ends the work there. */
export async function forecastDft(
  work: (runner: DftRunner) => Promise<unknown>,
  { backend = wasmBackend }: { readonly backend?: Backend } = {},
): Promise<DftForecast> {
  const ended = new Error('a forecast starts no run');
  let first: OrbitalProblem | undefined;
  const start = (problem: OrbitalProblem) => ((first = problem), Promise.reject(ended));
  await work({ backend, start }).catch((error) => {
    if (error !== ended) throw error;
  });
  if (!first) throw new Error('the work has started no run');
  return runForecast(first, backend);
}

/** That of `dftOrbitals`, before there is a run. `operations` counts those of the mesh's states. */
export async function forecastOrbitals(
  system: DftSystem,
  {
    constraint,
    mesh,
    bands,
    backend = wasmBackend,
  }: {
    readonly constraint?: SpinConstraint;
    readonly mesh: Vec3;
    readonly bands: number;
    readonly backend?: Backend;
  },
): Promise<Omit<DftForecast, 'iterations'> & { readonly operations: number }> {
  const setup = await prepare(system, constraint);
  const operations = await operationsOf(setup);
  const problemOf = (points: readonly Vec3[]): OrbitalProblem => ({
    ...setup.problem,
    columns: columnsFor(bands),
    modes: [],
    blocks: blocksOf(
      points.map((k) => ({ k, weight: 1 })),
      setup.spin,
    ),
  });
  const points = irreducible(mesh, operations);
  const [problem, probes] = [problemOf(points), problemOf(probePoints(mesh))];
  const batch = problemOf(points.slice(0, batchLength(problem, bands)));
  const { sharedBytes, threadBytes } = sizeOf(batch);
  const facts = factsOf(problem);
  const kept = problem.blocks.length * facts.waves * (16 * problem.spinors * bands + 12);
  return {
    ...{ ...facts, bands },
    // k → −k is one operation of the zone, whether inversion or time reversal gives it.
    operations: new Set(
      operations.map(({ rotation, timeReversal }) =>
        rotation
          .flat()
          .map((x) => (timeReversal ? -x : x))
          .join(),
      ),
    ).size,
    coreSeconds:
      (problem.blocks.length + probes.blocks.length) *
      blockSeconds(problem, EFFORT.orbitals, machineRates(backend)),
    threads: batch.blocks.length,
    // The orbitals may take half of the memory.
    bytes: { shared: Math.max(kept + sharedBytes, 2 * kept), perThread: threadBytes },
    disk: { kept, temporary: kept },
  };
}
