// Converges a zone sum. While the error is spread over the zone, finer uniform meshes are best: their errors
// cancel across it. Once a few patches hold most of the error, only those are split.
import { vec3, type Vec3 } from '@hall/core';
import type { Estimate } from '../estimate.js';
import { indexAction, meshSize } from '../mesh.js';
import type { Job } from '../session.js';
import type { TensorLayout } from '../tensor-layout.js';
import { chooseThreshold, concentration, prioritise } from './priority.js';
import { Refinement } from './refinement.js';

/** Splitting evaluates points twice and leaves seams, so it must promise to save this factor. */
const WORTH_SPLITTING = 15;

/** The most points of a uniform mesh, after symmetry, since refinement lists them. */
export const LARGEST_LISTED_MESH = 2e6;

export interface Goal {
  readonly tolerance: number;
  readonly maxPoints: number;
}

export interface Convergence extends Goal {
  /** Whether every error is within its target. If not, `maxPoints` was reached. */
  readonly met: boolean;
  /** The error allowed in each of the task's tensors. */
  readonly targets: readonly number[];
  /** How often the spacing of the last uniform mesh was halved in the sharpest place. */
  readonly depth: number;
}

function judge(layout: TensorLayout, { value, error }: Estimate, { tolerance }: Goal) {
  const targets = layout
    .largest(value)
    .map((size, slot) => tolerance * Math.max(size, layout.slots[slot].floor ?? 0));
  const excess = layout
    .largest(error)
    .map((size, slot) => (size > 0 ? Math.min(size / targets[slot], 1e6) : 0));
  return { targets, excess, met: excess.every((ratio) => ratio <= 1) };
}

/**
 * Stopping at the first small estimate would favour those that are small by chance. So a squared error is no
 * less than its mean with the last one, shrunk as far as the roughness says that it should have.
 */
function steadied(
  layout: TensorLayout,
  error: Float64Array,
  last: Float64Array,
  shrink: readonly number[],
): Float64Array {
  return error.map((own, c) => {
    const carried = Math.min(shrink[layout.slotAt(c)] || 0, 1) * last[c] ** 2;
    return Math.max(own, Math.sqrt((own ** 2 + carried) / 2));
  });
}

/**
 * A mesh that should meet the target if the error falls as the square of the spacing, as it does for a Fermi
 * surface. It has at most `growth` times the points; there is none if that allows no real step.
 */
function finerMesh(mesh: Vec3, excess: number, growth: number, group: Job['group']): Vec3 | undefined {
  const dimensions = mesh.filter((n) => n > 1).length;
  const wanted = Math.min(Math.max(1.1 * Math.sqrt(excess), 1.3), 2);
  const factor = Math.min(wanted, growth ** (1 / dimensions));
  const round = factor < wanted ? Math.floor : Math.ceil;
  const finer = vec3((axis) => (mesh[axis] === 1 ? 1 : 2 * round((factor * mesh[axis]) / 2)));
  if (!(meshSize(finer) > 1.3 * meshSize(mesh))) return undefined;
  // Unequal counts may keep an operation only in their exact ratio.
  if (group.every((operation) => indexAction(operation, finer))) return finer;
  return growth >= 2 ** dimensions ? vec3((axis) => (mesh[axis] === 1 ? 1 : 2 * mesh[axis])) : undefined;
}

export async function refine(
  job: Job,
  start: Vec3,
  goal: Goal,
): Promise<Estimate & { mesh: Vec3; convergence: Convergence }> {
  const { layout, session } = job;
  let refinement = new Refinement(job, start, goal.maxPoints);
  await refinement.start();
  let last: { error: Float64Array; expected: number[] } | undefined;
  for (let hasRoom = true; ;) {
    const { tree, mesh } = refinement;
    const { value, error: latest } = refinement.estimate();
    const expected = tree.expectedSquares(layout.slots.length);
    const error = last
      ? steadied(
          layout,
          latest,
          last.error,
          last.expected.map((before, slot) => expected[slot] / before),
        )
      : latest;
    const { targets, excess, met } = judge(layout, { value, error }, goal);
    const depth = tree.levels.length - 1;
    const finish = () => {
      session.control.onProgress?.({ done: session.points, total: session.points });
      return { value, error, mesh, convergence: { ...goal, met, targets, depth } };
    };
    if (met || !hasRoom) return finish();

    last = { error: latest, expected };
    const spent = session.points;
    const forecast = Math.min(goal.maxPoints, Math.ceil(spent * Math.max(2, ...excess)));
    const priority = prioritise(excess, expected);
    if (depth === 0 && !(concentration(tree, priority) > WORTH_SPLITTING)) {
      const room = Math.min(goal.maxPoints - spent, LARGEST_LISTED_MESH);
      const finer = finerMesh(mesh, Math.max(...excess), room / refinement.startPoints, job.group);
      if (finer) {
        refinement = new Refinement(job, finer, goal.maxPoints);
        refinement.forecast = forecast;
        await refinement.start();
        continue;
      }
      // Patches take over only where the cap is further off than the size of a list.
      if (room < LARGEST_LISTED_MESH) return finish();
    }
    refinement.forecast = forecast;
    hasRoom = (await refinement.sweep(priority, chooseThreshold(tree, priority))) && session.points > spent;
  }
}
