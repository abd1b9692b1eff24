import { vec3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { blockLength } from './block.js';
import { type Estimate, MeshSymmetry } from './estimate.js';
import { Grid, indexAction } from './mesh.js';
import { makeStencil } from './refinement/stencil.js';
import type { Round } from './round.js';
import type { Job } from './session.js';
import type { MeshSums } from './store.js';

/** Shards get equal numbers of points where one takes this many µs, and counting them takes a second at most. */
const WORTH_COUNTING = { cost: 1e3, mesh: 2e7 };

/** Errors mostly fall faster than the root of the number of points. Where the points predict the least error, the estimate can rely on it. */
const BESIDE_PREDICTION = 0.65;

/** The points of a mesh after symmetry, but for those on its planes and axes. */
export const irreduciblePoints = (mesh: Vec3, actions: MeshSymmetry['actions']): number =>
  meshSize(mesh) / new Set(actions.map(String)).size;

export function meshRound(
  { mesh, actions, alike, layout }: MeshSymmetry,
  cost: number,
  predicts = layout.predictsErrors,
): Round {
  const total = meshSize(mesh);
  const length = blockLength(total, cost);
  const [count, points] = [Math.ceil(total / length), irreduciblePoints(mesh, actions)];
  const cell = predicts
    ? { steps: makeStencil(layout.lattice, mesh, actions).cellSteps, alike, points }
    : undefined;
  function sizes(): Uint32Array {
    const [grid, counts] = [new Grid(mesh, actions), new Uint32Array(count)];
    for (let key = 0; key < total; key++)
      if (grid.multiplicity(...grid.indices(key)) > 0) counts[Math.floor(key / length)]++;
    return counts;
  }
  return {
    count,
    points,
    inputs: { mesh, length },
    block: (index) => ({
      mesh,
      actions,
      cell,
      first: index * length,
      count: Math.min(length, total - index * length),
    }),
    ...(points < total && cost >= WORTH_COUNTING.cost && total <= WORTH_COUNTING.mesh && { sizes }),
  };
}

export const halved = (mesh: Vec3): Vec3 =>
  vec3((axis) => (mesh[axis] === 1 ? 1 : 2 * Math.ceil(mesh[axis] / 4)));

/** An odd mesh has no sub-meshes, so its error is judged on an even one of about twice the spacing. */
const companionOf = (mesh: Vec3): Vec3 | undefined =>
  mesh.every((n) => n === 1 || n % 2 === 0) ? undefined : halved(mesh);

/** The points that a fixed mesh evaluates, with its companion. Large meshes have few on their planes and axes. */
export function pointsOfMesh(mesh: Vec3, group: Job['group']): number {
  const operations = group.filter((operation) => indexAction(operation, mesh));
  const actions = operations.map((operation) => indexAction(operation, mesh)!);
  const [total, companion] = [meshSize(mesh), companionOf(mesh)];
  let points = companion ? pointsOfMesh(companion, operations) : 0;
  if (total > WORTH_COUNTING.mesh) return points + Math.ceil(irreduciblePoints(mesh, actions));
  const grid = new Grid(mesh, actions);
  for (let key = 0; key < total; key++) if (grid.multiplicity(...grid.indices(key)) > 0) points++;
  return points;
}

const meshSums: MeshSums = async ({ cost }, meshes, sumRound) => {
  const sums = [];
  for (const mesh of meshes) sums.push(await sumRound(mesh, meshRound(mesh, cost)));
  return sums;
};

export async function sumFixedMesh(job: Job, mesh: Vec3): Promise<Estimate> {
  const { session, layout, group } = job;
  const companion = companionOf(mesh);
  const total = meshSize(mesh) + (companion ? meshSize(companion) : 0);
  const { onProgress } = session.control;
  let done = 0;
  onProgress?.({ done, total });

  async function sumRound(symmetry: MeshSymmetry, round: Round): Promise<Float64Array> {
    const sums = new Float64Array(layout.sums);
    const before = done;
    await session.add(sums, round, (fraction) => {
      const reached = before + Math.round(fraction * meshSize(symmetry.mesh));
      if (reached > done) onProgress?.({ done: (done = reached), total });
    });
    return sums;
  }

  const symmetry = new MeshSymmetry(layout, group, mesh);
  const coarser = companion && new MeshSymmetry(layout, symmetry.operations, companion);
  const meshes = coarser ? [symmetry, coarser] : [symmetry];
  const [sums, coarseSums] = await (session.store?.meshSums ?? meshSums)(job, meshes, sumRound);
  if (!coarser) return symmetry.estimate(sums);
  const [own, coarse] = [symmetry.fromSubMeshes(sums), coarser.fromSubMeshes(coarseSums)];
  const coarseError = coarser.withPredicted(coarse, coarseSums).error;
  // As for the sub-meshes, the error is taken to fall with the root of the number of points.
  const shrink =
    Math.sqrt(meshSize(companion) / meshSize(mesh)) * (layout.predictsErrors ? BESIDE_PREDICTION : 1);
  const error = own.value.map((value, c) => {
    const difference = Math.abs(coarse.value[c] - value);
    // What the coarse mesh's error cannot explain is the odd mesh's own, as when it has hit a narrow peak.
    return Math.max(shrink * Math.hypot(coarse.error[c], difference), difference - 2 * coarseError[c]);
  });
  return symmetry.withPredicted({ value: own.value, error }, sums);
}
