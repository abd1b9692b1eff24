// Converges a zone sum. While the error is spread over the zone, finer uniform meshes are best: their errors
// cancel across it. Once a few patches hold most of the error, only those are split.
import { vec3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { Estimate } from '../estimate.js';
import { indexAction } from '../mesh.js';
import type { Job } from '../session.js';
import type { TensorLayout } from '../tensor-layout.js';
import { type Convergence, type Goal, LARGEST_LISTED_MESH } from './goal.js';
import { chooseThreshold, concentration, prioritise } from './priority.js';
import { Refinement } from './refinement.js';

/** Splitting evaluates points twice and leaves seams, so it must promise to save this factor. */
const WORTH_SPLITTING = 15;

/** A relative error this small shows a smooth integrand, on which uniform meshes converge exponentially. */
const RESOLVED = 1e-4;

/** Each row has its own target, so that a value of a sweep is as good as if it had been computed alone. */
function judge({ layout, judgedRows }: Job, { value, error }: Estimate, { tolerance }: Goal) {
  const [sizes, errors] = [value, error].map((all) => layout.largestInRows(all));
  const rows = judgedRows ?? [...sizes.keys()];
  const overRows = (of: (row: number, output: number) => number) =>
    layout.outputs.map((_, output) => rows.reduce((most, row) => Math.max(most, of(row, output)), 0));
  const largest = overRows((row, output) => sizes[row][output]);
  const rowTargets = sizes.map((row) =>
    layout.outputs.map(
      ({ floor = 0, relativeFloor = 0 }, output) =>
        tolerance * Math.max(row[output], floor, relativeFloor * largest[output]),
    ),
  );
  const excess = overRows((row, output) => Math.min(errors[row][output] / rowTargets[row][output] || 0, 1e6));
  const targets = overRows((row, output) => rowTargets[row][output]);
  return { targets, rowTargets, excess, met: excess.every((ratio) => ratio <= 1) };
}

interface Step extends Estimate {
  /** The total roughness of each tensor. */
  readonly expected: readonly number[];
  /** Those evaluated so far. */
  readonly points: number;
  /** The steps from one uniform mesh on share this. */
  readonly mesh: Vec3;
}

/**
 * The error of the last step, guarded against two ways of stopping too soon. An estimate can be small by
 * chance, so its square is no less than its mean with the one before, shrunk as the roughness has. And sweeps
 * resolve the peaks that points have hit before those that they have missed, which makes the value drift, so
 * the error is no less than its change over the last sweep, and over the last three quarters of the work.
 */
function guardedError(layout: TensorLayout, steps: readonly Step[]): Float64Array {
  const [now, before] = steps.toReversed();
  if (!before) return now.error;
  const shrink = now.expected.map((square, output) => Math.min(square / before.expected[output] || 0, 1));
  const sweptFrom = steps.filter(
    (step) => step.mesh === now.mesh && (step === before || 4 * step.points >= now.points),
  );
  return now.error.map((own, c) => {
    const steadied = Math.sqrt((own ** 2 + shrink[layout.outputAt(c)] * before.error[c] ** 2) / 2);
    return Math.max(own, steadied, ...sweptFrom.map(({ value }) => Math.abs(now.value[c] - value[c])));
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

type Refined = Estimate & { readonly mesh: Vec3; readonly convergence: Convergence };

/** Whether two estimates differ by no more than twice the larger of their errors. */
function agree(a: Estimate, b: Estimate): boolean {
  return a.value.every((value, c) => Math.abs(value - b.value[c]) <= 2 * Math.max(a.error[c], b.error[c]));
}

async function converge(job: Job, start: Vec3, goal: Goal): Promise<Refined> {
  const { layout, session } = job;
  let refinement = new Refinement(job, start, goal.maxPoints);
  await refinement.start();
  const steps: Step[] = [];
  for (let hasRoom = true; ;) {
    const { tree, mesh } = refinement;
    const depth = tree.levels.length - 1;
    const expected = tree.expectedSquares(layout.outputs.length);
    const estimate = refinement.estimate();
    steps.push({ ...estimate, expected, points: session.points, mesh });
    const guarded = job.finish({ value: estimate.value, error: guardedError(layout, steps) });
    const { excess, ...verdict } = judge(job, guarded, goal);
    const { met } = verdict;
    const result = { ...guarded, mesh, convergence: { ...goal, ...verdict, depth } };
    if (!hasRoom || (met && depth > 0)) return result;

    await session.report(guarded);
    const spent = session.points;
    const priority = prioritise(excess, expected);
    const isPeaked = depth > 0 || concentration(tree, priority) > WORTH_SPLITTING;
    const isResolved = Math.max(...excess) * goal.tolerance < RESOLVED;
    const forecast = Math.min(goal.maxPoints, Math.ceil(spent * Math.max(2, ...excess)));
    if (met && !isPeaked) return result;
    if (!met && depth === 0 && (isResolved || !isPeaked)) {
      const room = Math.min(goal.maxPoints - spent, LARGEST_LISTED_MESH);
      const finer = finerMesh(mesh, Math.max(...excess), room / refinement.startPoints, job.group);
      if (finer) {
        refinement = new Refinement(job, finer, goal.maxPoints);
        refinement.forecast = forecast;
        await refinement.start();
        continue;
      }
      // Patches take over only where the cap is further off than the size of a list.
      if (room < LARGEST_LISTED_MESH) return result;
    }
    refinement.forecast = forecast;
    hasRoom =
      (await refinement.sweep(priority, chooseThreshold(tree, priority, Math.max(...excess)))) &&
      session.points > spent;
    // A mesh that meets the tolerance may still step over a narrow peak, so one sweep has to confirm it.
    // If it does, the mesh's own value stands, since it has no seams.
    if (met && agree(guarded, refinement.estimate())) return result;
  }
}

export async function refine(job: Job, start: Vec3, goal: Goal): Promise<Refined> {
  const result = await converge(job, start, goal);
  const { points, control } = job.session;
  control.onProgress?.({ done: points, total: points });
  return result;
}
