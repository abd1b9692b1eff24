// A quick sum of a calculation over the whole of a coarse mesh. The error of that mesh cancels between two such sums of
// nearly equal models, and between a sum and its image under a near symmetry, so small differences show.
import type { Backend } from '@hall/linalg';
import { localRunner, startingMesh, sumOverZone } from '@hall/zone';
import { flatAxes } from '../automatic-mesh.js';
import type { OutputTask } from '../outputs.js';
import type { Calculation, TaskPlan } from '../plan.js';

/** In eV: the least smearing, which keeps single points from deciding a difference. */
const BLUR = 0.025;

/** The work in µs, and the most points. */
const [WORK, MOST_POINTS] = [3e4, 5000];

/** A rough difference is good to about this factor. */
export const ROUGHNESS = 1.5;

export interface RoughSum {
  readonly task: OutputTask;
  readonly value: Float64Array;
}

/** The mesh depends on the lattice and the tensors alone, so that variants of a model share it. */
export async function roughSum(
  calculation: Calculation,
  plan: TaskPlan,
  backend: Backend,
  variant?: Partial<TaskPlan>,
): Promise<RoughSum> {
  const task = calculation.task({ ...plan, ...variant, blur: BLUR });
  const points = Math.min(WORK / task.cost, MOST_POINTS);
  const mesh = startingMesh(task.lattice, points, flatAxes(plan.model, plan.request));
  return {
    task,
    value: (await sumOverZone(task, { mesh, runner: localRunner({ backend }), signal: plan.signal })).value,
  };
}
