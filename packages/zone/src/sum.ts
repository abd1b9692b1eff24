import { InputError, vec3, type TaskControl, type Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { generateGroup, type PointOperation } from '@hall/symmetry/point-groups';
import { sumFixedMesh } from './fixed-mesh.js';
import type { ZoneTask } from './integrand.js';
import { checkMesh, indexAction, meshSize } from './mesh.js';
import { refine } from './refinement/refine.js';
import { goalOf, type Convergence } from './refinement/goal.js';
import { localRunner, type ZoneRunner } from './runner.js';
import { Session } from './session.js';
import { TensorLayout } from './tensor-layout.js';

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
