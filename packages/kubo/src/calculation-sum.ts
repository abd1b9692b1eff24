// The zone sum of a calculation, with the errors that its mesh alone does not show.
import { vec3, type Vec3 } from '@hall/core';
import type { PointOperation } from '@hall/symmetry/point-groups';
import { type SumLabels, sumOverZone, totalTiming, type ZoneSum, type ZoneSumOptions } from '@hall/zone';
import { automaticMesh } from './automatic-mesh.js';
import { pooledErrors } from './neighbours.js';
import type { OutputTask } from './outputs.js';
import type { Calculation, TaskPlan } from './plan.js';
import { changeWithin } from './reading.js';
import { isolatedAxes } from './sheet.js';

/** Refinement cannot lower the error of a level, so it makes room for no more of it than this many times its own. */
const LEVEL_ROOM = 2;

function labelsOf({ rows, tensors }: OutputTask, calculation: Calculation): SumLabels {
  const isCompared = (name: string, output: number) =>
    tensors.findLastIndex((other) => other.name === name) > output;
  return {
    rows: { name: calculation.rows ? 'frequency' : 'fermi', unit: 'eV', values: rows },
    tensors: tensors.map(({ name, unit, factor }, output) => ({
      name:
        calculation.request.comparePosition && isCompared(name, output) ? `${name} without position` : name,
      unit,
      factor,
    })),
  };
}

/** The axes along which a mesh has one point although the bands disperse. */
function unsampledAxes({ model, request }: TaskPlan, mesh: Vec3): number[] {
  if (request.normalAxis !== undefined || !mesh.includes(1)) return [];
  const isolated = isolatedAxes(model);
  return [0, 1, 2].filter((axis) => mesh[axis] === 1 && !isolated.includes(axis));
}

/** `plan.rows` are the user's, which have to meet the tolerance. The errors include that of the Fermi level. */
export async function sumCalculation(
  calculation: Calculation,
  plan: TaskPlan,
  task: OutputTask,
  options: Pick<ZoneSumOptions, 'runner' | 'maxPoints' | 'onProgress' | 'signal'> & {
    symmetry: readonly PointOperation[];
  },
): Promise<ZoneSum> {
  const { model, request, rows } = plan;
  const { tolerance } = request;
  const levelError = (value: Float64Array) =>
    changeWithin(task, value, rows, calculation.rows ? 0 : request.fermiError);
  const asked = new Set(rows);
  const sumOn = (mesh: Vec3) =>
    sumOverZone(task, {
      ...options,
      mesh,
      tolerance,
      labels: labelsOf(task, calculation),
      judgedRows: [...task.rows.keys()].filter((index) => asked.has(task.rows[index])),
      finalError({ value, error }) {
        const pooled = pooledErrors(error, task.rows, rows, calculation.resolution);
        if (request.fermiError === 0) return pooled;
        const ofLevel = levelError(value);
        return pooled.map((own, c) => Math.hypot(own, Math.min(ofLevel[c], LEVEL_ROOM * own)));
      },
    });

  const mesh = request.mesh ?? automaticMesh(model, request, task, options.symmetry, options.maxPoints);
  const unsampled = request.mesh ? unsampledAxes(plan, mesh) : [];
  const doubled = (shrink: (count: number) => number) =>
    vec3((axis) => (unsampled.includes(axis) ? 2 : shrink(mesh[axis])));
  const sum = await sumOn(tolerance === undefined ? mesh : doubled((count) => count));
  const ofLevel = levelError(sum.value);
  const error = sum.error.map((own, c) =>
    Math.max(own, ofLevel[c] > own ? Math.hypot(ofLevel[c], own / Math.hypot(1, LEVEL_ROOM)) : 0),
  );
  if (tolerance !== undefined || unsampled.length === 0) return { ...sum, error };

  // A second mesh, with two points along those axes, shows what the first left out.
  const other = await sumOn(doubled((count) => (count < 8 ? count : 2 * Math.ceil(count / 4))));
  return {
    ...sum,
    error: error.map((own, c) => Math.hypot(own, other.error[c], other.value[c] - sum.value[c])),
    timing: totalTiming([sum.timing, other.timing]),
  };
}
