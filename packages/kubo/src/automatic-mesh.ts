import type { BlochModel, Vec3 } from '@hall/core';
import type { PointOperation } from '@hall/symmetry/point-groups';
import { startingMesh } from '@hall/zone';
import type { Request } from './request.js';
import { isolatedAxes } from './sheet.js';
import type { OutputTask } from './outputs.js';

/** By the number of axes with dispersion: enough for the tails of a narrow feature to reach a point. */
const START_POINTS = [1, 512, 120 ** 2, 32 ** 3];

/** The most work for the start, in µs. The zone of a large cell is small, and needs fewer points. */
const START_WORK = 1e7;

/** Only an axis with no hopping at all is flat, unless the user has declared a sheet. */
export const flatAxes = (model: BlochModel, { normalAxis }: Pick<Request, 'normalAxis'>): number[] => [
  ...new Set([...isolatedAxes(model, 0), ...(normalAxis === undefined ? [] : [normalAxis])]),
];

/** The mesh from which refinement starts when the user gives none. */
export function automaticMesh(
  model: BlochModel,
  request: Request,
  task: OutputTask,
  group: readonly PointOperation[],
  maxPoints = Infinity,
): Vec3 {
  const flat = flatAxes(model, request);
  const points = Math.min(
    START_POINTS[3 - flat.length],
    Math.max(START_WORK / task.cost, 200),
    maxPoints / 4,
  );
  return startingMesh(task.lattice, points > 1 ? points : 1, flat, group);
}
