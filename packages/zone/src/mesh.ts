import { InputError, type Vec3 } from '@hall/core';
import type { KPoints } from './integrand.js';

/** The most points along one axis of a mesh. */
export const MAX_MESH = 100_000;

/** A run of consecutive points of the Γ-centred mesh (i, j, l)/N, counted with i running fastest. */
export interface MeshBlock {
  readonly mesh: Vec3;
  readonly first: number;
  readonly count: number;
}

export const meshSize = (mesh: Vec3): number => mesh[0] * mesh[1] * mesh[2];

export function checkMesh(mesh: Vec3): void {
  if (mesh?.length === 3 && mesh.every((n) => Number.isInteger(n) && n >= 1 && n <= MAX_MESH)) return;
  throw new InputError(
    `${JSON.stringify(mesh)} is not a mesh`,
    `Give one or three whole numbers from 1 to ${MAX_MESH} (--mesh 48 or --mesh 48,48,24).`,
  );
}

/** About a tenth of a second of work, in whole batches, and less where that would leave cores idle. */
export function blockLength(points: number, cost: number): number {
  return 8 * Math.ceil(Math.min(1e5 / cost, Math.max(points / 32, 1e4 / cost), 2 ** 16) / 8);
}

export function* meshBlocks(mesh: Vec3, cost: number): Generator<MeshBlock> {
  const total = meshSize(mesh);
  const length = blockLength(total, cost);
  for (let first = 0; first < total; first += length) {
    yield { mesh, first, count: Math.min(length, total - first) };
  }
}

/** A point's group is made of the parities of i, j and l. */
export function pointsOf({ mesh, first, count }: MeshBlock): KPoints {
  const k = new Float64Array(3 * count);
  const groups = new Uint8Array(count);
  for (let point = 0; point < count; point++) {
    let rest = first + point;
    for (let axis = 0; axis < 3; axis++) {
      const index = rest % mesh[axis];
      rest = (rest - index) / mesh[axis];
      k[3 * point + axis] = index / mesh[axis];
      groups[point] |= (index & 1) << axis;
    }
  }
  return { k, groups, weights: new Float64Array(count).fill(1 / meshSize(mesh)) };
}
