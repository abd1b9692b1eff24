import { InputError, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { type PointOperation, reciprocalRotation } from '@hall/symmetry/point-groups';

/** The most points along one axis of a mesh. */
export const MAX_MESH = 100_000;

/** The most points of a mesh. At 10 µs each, they take 3000 core-hours. */
const MAX_POINTS = 1e12;

/** Refuses what is no mesh, or one of more than 10¹² points. */
export function checkMesh(mesh: Vec3): void {
  if (!(mesh?.length === 3 && mesh.every((n) => Number.isInteger(n) && n >= 1 && n <= MAX_MESH)))
    throw new InputError(
      `${JSON.stringify(mesh)} is not a mesh`,
      `Give a whole number from 1 to ${MAX_MESH} for each of the three axes.`,
    );
  if (meshSize(mesh) > MAX_POINTS)
    throw new InputError(
      `the mesh ${mesh.join('×')} has ${meshSize(mesh).toExponential(1)} points, and the limit is ${MAX_POINTS.toExponential()}`,
      'Give the number of points along each axis, as in 48, and not that of the whole mesh.',
    );
}

/**
 * The nine integers by which an operation acts on the indices of a mesh, or undefined if it leads off the
 * mesh. An axis with one point stays at k = 0, also under refinement, so no other axis may be turned into it.
 */
export function indexAction(operation: PointOperation, mesh: Vec3): number[] | undefined {
  const action = reciprocalRotation(operation).flatMap((row, i) =>
    row.map((entry, j) =>
      mesh[j] === 1 ? 0 : mesh[i] === 1 && entry !== 0 ? NaN : (entry * mesh[i]) / mesh[j] + 0,
    ),
  );
  return action.every(Number.isInteger) ? action : undefined;
}

/** The Γ-centred mesh (i, j, l)/N under a group. A point's key is i + N_1 (j + N_2 l). */
export class Grid {
  /** The actions, less those that repeat. */
  private readonly actions: Int32Array;
  /** The mesh again, as integers for the inner loop. */
  private readonly counts: Int32Array;
  private lastLower = 0;

  constructor(
    readonly mesh: Vec3,
    actions: readonly (readonly number[])[],
  ) {
    this.counts = Int32Array.from(mesh);
    this.actions = Int32Array.from(
      [...new Map(actions.map((action) => [action.join(), action])).values()].flat(),
    );
  }

  indices(key: number): Vec3 {
    const line = Math.floor(key / this.mesh[0]);
    const l = Math.floor(line / this.mesh[1]);
    return [key - line * this.mesh[0], line - l * this.mesh[1], l];
  }

  /** The lowest key among the images of a point, whose indices may lie outside the first zone. */
  representative(i: number, j: number, l: number): number {
    let lowest = Infinity;
    for (let at = 0; at < this.actions.length; at += 9) lowest = Math.min(lowest, this.image(at, i, j, l));
    return lowest;
  }

  /** The number of points that this one stands for: its distinct images, or 0 if one has a lower key. */
  multiplicity(i: number, j: number, l: number): number {
    const key = i + this.mesh[0] * (j + this.mesh[1] * l);
    // The action that ruled out the last point usually rules out its neighbour too.
    if (this.index(this.lastLower, 2, i, j, l) < l || this.image(this.lastLower, i, j, l) < key) return 0;
    let fixing = 0;
    for (let at = 0; at < this.actions.length; at += 9) {
      if (this.index(at, 2, i, j, l) > l) continue;
      const image = this.image(at, i, j, l);
      if (image < key) {
        this.lastLower = at;
        return 0;
      }
      if (image === key) fixing++;
    }
    return this.actions.length / 9 / fixing;
  }

  /** The number of distinct images of a point. */
  images(i: number, j: number, l: number): number {
    let fixing = 0;
    for (let at = 0; at < this.actions.length; at += 9) {
      if (
        this.index(at, 0, i, j, l) === i &&
        this.index(at, 1, i, j, l) === j &&
        this.index(at, 2, i, j, l) === l
      )
        fixing++;
    }
    return Math.round(this.actions.length / 9 / fixing);
  }

  private image(at: number, i: number, j: number, l: number): number {
    const { mesh } = this;
    return (
      this.index(at, 0, i, j, l) +
      mesh[0] * (this.index(at, 1, i, j, l) + mesh[1] * this.index(at, 2, i, j, l))
    );
  }

  /** One index of the image under the action that starts at `at`. */
  private index(at: number, axis: number, i: number, j: number, l: number): number {
    const { actions } = this;
    const count = this.counts[axis];
    const row = at + 3 * axis;
    let index = actions[row] * i + actions[row + 1] * j + actions[row + 2] * l;
    while (index < 0) index += count;
    while (index >= count) index -= count;
    return index;
  }
}
