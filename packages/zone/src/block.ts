// The unit of work: plain data that a thread turns into points and sums.
import type { Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { BlockSum, Integrand, MeshCell } from './integrand.js';
import { Grid } from './mesh.js';

export type Actions = readonly (readonly number[])[];

interface OnMesh {
  readonly mesh: Vec3;
  /** For an integrand that predicts its errors: the steps of a cell, and the actions whose images err alike. */
  readonly cell?: Omit<MeshCell, 'share'> & { readonly alike: Actions };
}

/** The points with consecutive keys that are the representatives of their orbits. */
export interface RangeBlock extends OnMesh {
  readonly actions: Actions;
  readonly first: number;
  readonly count: number;
}

/** Chosen points of a mesh, in ascending order of their keys. */
export interface ListBlock extends OnMesh {
  readonly keys: Float64Array;
  readonly weights: Float64Array;
  readonly spacing?: number;
}

export type PointBlock = RangeBlock | ListBlock;

/** `sums` is empty for a block without points. */
export interface BlockResult extends BlockSum {
  readonly points: number;
  readonly weight: number;
}

/** In µs. Matrices this large have no lanes, so that a block can be one point. */
export const DEAR_POINT = 2e5;

/** About a tenth of a second of work, in whole batches, and less where that would leave cores idle. */
export function blockLength(points: number, cost: number): number {
  if (cost >= DEAR_POINT) return 1;
  return 8 * Math.ceil(Math.min(1e5 / cost, Math.max(points / 32, 1e4 / cost), 2 ** 16) / 8);
}

export function listRepresentatives({ mesh, actions, first, count }: RangeBlock): ListBlock {
  const grid = new Grid(mesh, actions);
  const [keys, weights] = [new Float64Array(count), new Float64Array(count)];
  const total = meshSize(mesh);
  let [i, j, l] = grid.indices(first);
  let found = 0;
  for (let key = first; key < first + count; key++) {
    const multiplicity = grid.multiplicity(i, j, l);
    if (multiplicity > 0) {
      keys[found] = key;
      weights[found++] = multiplicity / total;
    }
    if (++i < mesh[0]) continue;
    i = 0;
    if (++j < mesh[1]) continue;
    j = 0;
    l++;
  }
  return { mesh, keys: keys.subarray(0, found), weights: weights.subarray(0, found) };
}

/** A point's group is made of the parities of its three indices. */
export const groupOf = ([i, j, l]: Vec3): number => (i & 1) | ((j & 1) << 1) | ((l & 1) << 2);

export function sumBlock(integrand: Integrand, block: PointBlock): BlockResult {
  const { mesh, keys, weights, spacing } = 'keys' in block ? block : listRepresentatives(block);
  if (keys.length === 0) return { sums: new Float64Array(0), points: 0, weight: 0 };
  const grid = new Grid(mesh, block.cell?.alike ?? []);
  const cell = block.cell && {
    steps: block.cell.steps,
    points: block.cell.points,
    share: 1 / meshSize(mesh),
    images: (point: number) => grid.images(...grid.indices(keys[point])),
  };
  const k = new Float64Array(3 * keys.length);
  const groups = new Uint8Array(keys.length);
  let weight = 0;
  for (let point = 0; point < keys.length; point++) {
    const indices = grid.indices(keys[point]);
    for (let axis = 0; axis < 3; axis++) k[3 * point + axis] = indices[axis] / mesh[axis];
    groups[point] = groupOf(indices);
    weight += weights[point];
  }
  return { ...integrand.sum({ k, weights, groups, spacing, cell }), points: keys.length, weight };
}
