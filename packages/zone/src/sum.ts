import { InputError, vec3, type TaskControl, type Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { generateGroup, type PointOperation } from '@hall/symmetry/point-groups';
import { sumFixedMesh } from './fixed-mesh.js';
import type { ZoneTask } from './integrand.js';
import { checkMesh, indexAction, meshSize } from './mesh.js';
import { LARGEST_LISTED_MESH, refine, type Convergence, type Goal } from './refinement/refine.js';
import { localRunner, type ZoneRunner } from './runner.js';
import { Session } from './session.js';
import { TensorLayout } from './tensor-layout.js';

/** Refinement keeps about 20 bytes for each point that it has evaluated. */
const MOST_POINTS = 1e8;

/** The default cap: this many µs of one core, by the task's own cost. */
const DEFAULT_WORK = 1e8;
const LEAST_DEFAULT_POINTS = 20_000;

export interface ZoneSumOptions extends TaskControl {
  /** Γ-centred. With a tolerance it is where refinement starts, and odd counts above 1 are rounded up. */
  readonly mesh: Vec3;
  /** Refines until every error is below this fraction of its tensor's largest component. */
  readonly tolerance?: number;
  /** The cap on the points that refinement evaluates; by default about two minutes' worth on one core. */
  readonly maxPoints?: number;
  /** Operations under which X(gk) = g X(k), or generators of them. `testSymmetry` tests a task for them. */
  readonly symmetry?: readonly PointOperation[];
  /** The calling thread with the wasm kernels by default. */
  readonly runner?: ZoneRunner;
}

export interface ZoneSum {
  /** The mean of X over the zone. */
  readonly value: Float64Array;
  /** An estimate of each component's error from the finite mesh. */
  readonly error: Float64Array;
  /** The mesh, or the last uniform one of refinement. */
  readonly mesh: Vec3;
  /** The operations that were used: those that map the mesh onto itself. */
  readonly operations: readonly PointOperation[];
  /** Present if there was a tolerance. */
  readonly convergence?: Convergence;
  readonly backend: BackendInfo;
  readonly threads: number;
  /** The points that were evaluated, and the time that they took. */
  readonly timing: { readonly kPoints: number; readonly seconds: number };
}

function goalOf(
  { tolerance, maxPoints }: ZoneSumOptions,
  cost: number,
  startPoints: number,
): Goal | undefined {
  if (tolerance === undefined) {
    if (maxPoints === undefined) return undefined;
    throw new InputError(
      'a cap on points has no use on a fixed mesh',
      'Add --tolerance, or leave out --max-points.',
    );
  }
  if (!(tolerance >= 1e-12 && tolerance < 1)) {
    throw new InputError(
      `the tolerance cannot be ${tolerance}`,
      'Give a fraction from 1e-12 to below 1: --tolerance 0.01 is 1%.',
    );
  }
  if (
    maxPoints !== undefined &&
    !(Number.isInteger(maxPoints) && maxPoints >= 1 && maxPoints <= MOST_POINTS)
  ) {
    throw new InputError(
      `the cap cannot be ${maxPoints} points`,
      `Give a whole number from 1 to ${MOST_POINTS} (--max-points).`,
    );
  }
  if (startPoints > Math.min(LARGEST_LISTED_MESH, maxPoints ?? Infinity)) {
    throw new InputError(
      `the starting mesh alone has about ${Math.ceil(startPoints)} points`,
      'Start from a coarser mesh, leave out --mesh, or raise --max-points.',
    );
  }
  const affordable = Math.min(DEFAULT_WORK / cost, MOST_POINTS / 10);
  return {
    tolerance,
    maxPoints: maxPoints ?? Math.ceil(Math.max(affordable, LEAST_DEFAULT_POINTS, 4 * startPoints)),
  };
}

/** The mean of an integrand over the Brillouin zone. */
export async function sumOverZone<Setup>(task: ZoneTask<Setup>, options: ZoneSumOptions): Promise<ZoneSum> {
  const { runner = localRunner(), symmetry = [] } = options;
  checkMesh(options.mesh);
  const refines = options.tolerance !== undefined;
  const mesh = vec3(
    (axis) => options.mesh[axis] + (refines && options.mesh[axis] > 1 ? options.mesh[axis] % 2 : 0),
  );
  const operations = generateGroup(symmetry)?.filter((operation) => indexAction(operation, mesh));
  if (!operations)
    throw new InputError(
      'the operations do not generate a point group',
      'Give integer matrices in reduced coordinates.',
    );
  const irreducible =
    meshSize(mesh) / new Set(operations.map((operation) => indexAction(operation, mesh)!.join())).size;
  const goal = goalOf(options, task.cost, irreducible);
  const layout = new TensorLayout(task);
  options.signal?.throwIfAborted();

  if (task.components === 0) {
    const [value, error] = [new Float64Array(0), new Float64Array(0)];
    const convergence = goal && { ...goal, met: true, targets: [], depth: 0 };
    return {
      value,
      error,
      convergence,
      mesh,
      operations,
      backend: runner.backend.info,
      threads: 1,
      timing: { kPoints: 0, seconds: 0 },
    };
  }

  const crew = await runner.start(task, goal ? Math.min(50 * irreducible, goal.maxPoints) : irreducible);
  try {
    const start = performance.now();
    const job = { session: new Session(crew, options), layout, group: operations, cost: task.cost };
    const estimate = await (goal ? refine(job, mesh, goal) : sumFixedMesh(job, mesh));
    const timing = { kPoints: job.session.points, seconds: (performance.now() - start) / 1000 };
    return { mesh, ...estimate, operations, backend: runner.backend.info, threads: crew.threads, timing };
  } finally {
    await crew.close();
  }
}
