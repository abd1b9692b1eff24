import { vec3, type TaskControl, type Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { GROUPS, type ZoneTask } from './integrand.js';
import { checkMesh, meshBlocks, meshSize } from './mesh.js';
import { sumInOrder } from './ordered.js';
import { localRunner, type ZoneRunner } from './runner.js';

export interface ZoneSumOptions extends TaskControl {
  /** Γ-centred. */
  readonly mesh: Vec3;
  /** The calling thread with the wasm kernels by default. */
  readonly runner?: ZoneRunner;
}

export interface ZoneSum {
  /** The mean of X over the zone. */
  readonly value: Float64Array;
  /** An estimate of each component's error from the finite mesh. */
  readonly error: Float64Array;
  readonly backend: BackendInfo;
  readonly threads: number;
  /** The points that were evaluated, and the time that they took. */
  readonly timing: { readonly kPoints: number; readonly seconds: number };
}

/** The standard error of the mean of the interleaved sub-meshes. */
function subMeshError(sums: Float64Array, value: Float64Array, mesh: Vec3): Float64Array {
  const groups = [...Array(GROUPS).keys()].filter((group) =>
    mesh.every((n, axis) => n > 1 || !((group >> axis) & 1)),
  );
  const share = (group: number) =>
    meshSize(vec3((axis) => Math.ceil((mesh[axis] - ((group >> axis) & 1)) / 2))) / meshSize(mesh);
  const shares = groups.map(share);
  return value.map((mean, c) => {
    if (groups.length === 1) return Math.abs(mean);
    const squares = groups.reduce(
      (sum, group, g) => sum + (sums[group * value.length + c] / shares[g] - mean) ** 2,
      0,
    );
    return Math.sqrt(squares / (groups.length * (groups.length - 1)));
  });
}

/** The mean of an integrand over the Brillouin zone. */
export async function sumOverZone<Setup>(task: ZoneTask<Setup>, options: ZoneSumOptions): Promise<ZoneSum> {
  const { mesh, runner = localRunner(), onProgress, signal } = options;
  checkMesh(mesh);
  signal?.throwIfAborted();
  const total = meshSize(mesh);
  const crew = await runner.start(task, total);
  try {
    const start = performance.now();
    const sums = new Float64Array(GROUPS * task.components);
    onProgress?.({ done: 0, total });
    await sumInOrder(crew, meshBlocks(mesh, task.cost), signal, (part, block) => {
      for (let at = 0; at < sums.length; at++) sums[at] += part.sums[at];
      onProgress?.({ done: block.first + block.count, total });
    });
    const timing = { kPoints: total, seconds: (performance.now() - start) / 1000 };
    if (!sums.every(Number.isFinite)) throw new Error('the integrand is not finite everywhere in the zone');
    const value = new Float64Array(task.components);
    sums.forEach((sum, at) => (value[at % value.length] += sum));
    return {
      value,
      error: subMeshError(sums, value, mesh),
      backend: runner.backend,
      threads: crew.threads,
      timing,
    };
  } finally {
    await crew.close();
  }
}
