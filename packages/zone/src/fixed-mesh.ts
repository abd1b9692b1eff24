import { vec3, type Vec3 } from '@hall/core';
import { blockLength, type RangeBlock } from './block.js';
import { MeshSymmetry, type Estimate } from './estimate.js';
import { GROUPS } from './integrand.js';
import { meshSize } from './mesh.js';
import type { Job } from './session.js';

function* rangeBlocks({ mesh, actions }: MeshSymmetry, cost: number): Generator<RangeBlock> {
  const total = meshSize(mesh);
  const length = blockLength(total, cost);
  for (let first = 0; first < total; first += length)
    yield { mesh, actions, first, count: Math.min(length, total - first) };
}

/** An odd mesh has no sub-meshes, so its error is judged on an even one of about twice the spacing. */
function companionOf(mesh: Vec3): Vec3 | undefined {
  if (mesh.every((n) => n === 1 || n % 2 === 0)) return undefined;
  return vec3((axis) => (mesh[axis] === 1 ? 1 : 2 * Math.ceil(mesh[axis] / 4)));
}

export async function sumFixedMesh({ session, layout, group, cost }: Job, mesh: Vec3): Promise<Estimate> {
  const companion = companionOf(mesh);
  const total = meshSize(mesh) + (companion ? meshSize(companion) : 0);
  const { onProgress } = session.control;
  let done = 0;
  onProgress?.({ done, total });

  async function sumMesh(symmetry: MeshSymmetry): Promise<Estimate> {
    const sums = new Float64Array(GROUPS * layout.components);
    await session.add(sums, rangeBlocks(symmetry, cost), ({ weight }) => {
      if (weight > 0) onProgress?.({ done: (done += Math.round(weight * meshSize(symmetry.mesh))), total });
    });
    return symmetry.estimate(sums);
  }

  const symmetry = new MeshSymmetry(layout, group, mesh);
  const own = await sumMesh(symmetry);
  if (!companion) return own;
  const coarse = await sumMesh(new MeshSymmetry(layout, symmetry.operations, companion));
  // As for the sub-meshes, the error is taken to fall with the root of the number of points.
  const shrink = Math.sqrt(meshSize(companion) / meshSize(mesh));
  const error = own.value.map((value, c) => shrink * Math.hypot(coarse.error[c], coarse.value[c] - value));
  return { value: own.value, error };
}
