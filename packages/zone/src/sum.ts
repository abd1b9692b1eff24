import { InputError, type Note, vec3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import type { BackendInfo } from '@hall/linalg';
import { generateGroup, type PointOperation } from '@hall/symmetry/point-groups';
import { z } from 'zod';
import { blockLength } from './block.js';
import type { Estimate } from './estimate.js';
import { irreduciblePoints, pointsOfMesh, sumFixedMesh } from './fixed-mesh.js';
import { GROUPS, type ZoneTask } from './integrand.js';
import { checkMesh, indexAction } from './mesh.js';
import { type Convergence, goalOf, MOST_POINTS } from './refinement/goal.js';
import { refine } from './refinement/refine.js';
import { localRunner, threadsThatFit, type ZoneRunner } from './runner.js';
import { Session } from './session.js';
import type { SumLabels, SumPlan } from './store.js';
import { TensorLayout } from './tensor-layout.js';
import { type SumTiming, totalTiming } from './timing.js';

export const ZONE_SUM_OPTIONS = z.strictObject({
  mesh: option
    .any<Vec3>(
      'the Γ-centred mesh. With a tolerance it is where refinement starts, and odd counts above 1 are rounded up',
    )
    .nonoptional(),
  tolerance: option.number(
    "refine until every error is below this fraction of its tensor's largest component in that row",
    { min: 1e-12, below: 1, hint: '0.01 is 1%' },
  ),
  maxPoints: option.integer('the cap on the points of refinement (default: a few minutes)', {
    max: MOST_POINTS,
  }),
  judgedRows: option.any<readonly number[]>('the rows that have to meet the tolerance (default: all)'),
  finalError: option.any<(estimate: Pick<ZoneSum, 'value' | 'error'>) => Float64Array>(
    'turns the estimated errors into those that are judged and returned, say by pooling those of nearby rows',
  ),
  symmetry: option.any<readonly PointOperation[]>(
    'operations under which X(gk) = g X(k), or generators of them',
  ),
  runner: option.any<ZoneRunner>('where the sum runs (default: the calling thread, with the wasm kernels)'),
  labels: option.any<SumLabels>('the names and units under which runStatus shows the sum'),
  ...TASK_CONTROL,
});

export type ZoneSumOptions = z.input<typeof ZONE_SUM_OPTIONS>;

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
  readonly timing: SumTiming;
  readonly notes: readonly Note[];
}

/** The mean of an integrand over the Brillouin zone. */
export async function sumOverZone<Setup>(task: ZoneTask<Setup>, options: ZoneSumOptions): Promise<ZoneSum> {
  const { runner = localRunner(), symmetry = [] } = parseOptions(ZONE_SUM_OPTIONS, options);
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
  const irreducible = irreduciblePoints(
    mesh,
    operations.map((operation) => indexAction(operation, mesh)!),
  );
  const goal = goalOf(options, task.cost, irreducible);
  const layout = new TensorLayout(task);
  options.signal?.throwIfAborted();

  const { components, cost } = task;
  const tensors = layout.outputs.map(({ rank, inversion, timeReversal }) => ({
    rank,
    inversion,
    timeReversal,
  }));
  const plan: SumPlan = {
    mesh,
    operations,
    ...goal,
    components,
    tensors,
    lattice: layout.lattice,
    cost,
    predictsErrors: layout.predictsErrors || undefined,
  };
  const known = { mesh, operations, backend: runner.backend.info };
  if (components === 0 || runner.standIn) {
    const kPoints = components && pointsOfMesh(mesh, operations);
    const none = { value: new Float64Array(0), error: new Float64Array(0) };
    const estimate = components ? runner.standIn!(task, plan, kPoints) : none;
    const convergence = goal && {
      ...goal,
      met: true,
      targets: components ? tensors.map(() => 0) : [],
      rowTargets: Array.from({ length: layout.rows }, () => tensors.map(() => 0)),
      depth: 0,
    };
    return { ...known, ...estimate, convergence, threads: 1, timing: { kPoints, seconds: 0 }, notes: [] };
  }

  // The tree of partial sums holds one set of components for each of its levels.
  const levels = Math.log2(1 + meshSize(mesh) / blockLength(meshSize(mesh), cost));
  const bytes = { ...task.bytes, shared: task.bytes.shared + 8 * GROUPS * components * Math.floor(levels) };
  threadsThatFit({ bytes }, runner.memoryLimit);
  let setup: Setup | undefined;
  const prepare = () => (setup ??= task.prepare());
  const store = await runner.store?.openSum(
    [task.inputs ?? prepare(), layout.outputs.map(({ floor }) => floor)],
    plan,
    options.labels,
  );
  const expected =
    (goal ? Math.min(50 * irreducible, goal.maxPoints) : irreducible) / (runner.store?.shares ?? 1);
  const session = new Session(() => runner.start({ ...task, prepare, bytes }, expected), options, store);
  try {
    const finish = (raw: Estimate) => ({ value: raw.value, error: options.finalError?.(raw) ?? raw.error });
    const job = { session, layout, group: operations, cost, judgedRows: options.judgedRows, finish };
    const estimate = goal ? await refine(job, mesh, goal) : finish(await sumFixedMesh(job, mesh));
    await session.report(estimate, true);
    const { evaluated, points, seconds, threads } = session;
    const timing = totalTiming([
      { kPoints: Math.min(evaluated, points), seconds, storedPoints: points - evaluated },
    ]);
    return { ...known, ...estimate, threads, timing, notes: store?.notes() ?? [] };
  } finally {
    await session.close();
  }
}
