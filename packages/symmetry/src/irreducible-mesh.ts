// The orbits of k = (n + shift/2)/mesh under k → θ W⁻ᵀ k.
import { dot, InputError, type Mat3, mat3, type Vec3, vec3 } from '@hall/core';
import { isCount, isVec3, meshSize } from '@hall/core/math';
import { groupOf, type PointOperation, reciprocalRotation } from './operation.js';

const MAX_POINTS = 2 ** 24;

export interface MeshOptions {
  /** For each axis 0, or 1 to move the mesh by half a step. Γ-centred by default. */
  readonly shift?: Vec3;
}

export interface IrreducibleMesh {
  /** One point of each orbit, in reduced coordinates from 0 up to 1. */
  readonly kPoints: Vec3[];
  /** The share of the mesh in each orbit. They add up to 1. */
  readonly weights: number[];
  /** Whether every operation maps the mesh onto itself. If not, sums on it lack some of the symmetry. */
  readonly invariant: boolean;
}

function checkMesh(counts: Vec3, shift: Vec3): void {
  if (!isVec3(counts) || !counts.every(isCount)) {
    throw new InputError(`the mesh is ${counts}`, 'Give one positive whole number or three.');
  }
  if (meshSize(counts) > MAX_POINTS) {
    throw new InputError(`the mesh ${counts.join('×')} is too large to list`, 'Give at most 256³ points.');
  }
  if (!isVec3(shift) || !shift.every((step) => step === 0 || step === 1)) {
    throw new InputError(`the shift is ${shift}`, 'Give 0 or 1 for each axis, where 1 is half a step.');
  }
}

/**
 * Points are merged wherever an operation takes one to another. k → −k is used only if it is among the
 * operations, as inversion or as time reversal.
 */
export function irreducibleMesh(
  operations: readonly PointOperation[],
  mesh: number | Vec3,
  options: MeshOptions = {},
): IrreducibleMesh {
  const counts = typeof mesh === 'number' ? vec3(() => mesh) : mesh;
  const { shift = [0, 0, 0] } = options;
  checkMesh(counts, shift);
  const distinct = new Map(
    groupOf(operations)
      .map(reciprocalRotation)
      .map((m) => [m.join(), m]),
  );
  // These act on n + shift/2, a point in units of the steps.
  const maps = [...distinct.values()].map((m) => mat3((i, j) => (m[i][j] * counts[i]) / counts[j]));

  /** The index of a point's image, or −1 if that is off the mesh. */
  function imageOf(map: Mat3, steps: Vec3): number {
    let index = 0;
    for (let axis = 0; axis < 3; axis++) {
      const exact = dot(map[axis], steps) - shift[axis] / 2;
      const n = Math.round(exact);
      if (Math.abs(exact - n) > 1e-9) return -1;
      index = index * counts[axis] + (n - counts[axis] * Math.floor(n / counts[axis]));
    }
    return index;
  }

  const seen = new Uint8Array(meshSize(counts));
  const strides = [counts[1] * counts[2], counts[2], 1];
  const kPoints: Vec3[] = [];
  const weights: number[] = [];
  let invariant = true;
  for (let index = 0; index < seen.length; index++) {
    if (seen[index]) continue;
    const steps = vec3((axis) => (Math.floor(index / strides[axis]) % counts[axis]) + shift[axis] / 2);
    let members = 0;
    for (const map of maps) {
      const image = imageOf(map, steps);
      if (image < 0) invariant = false;
      else if (!seen[image]) members += seen[image] = 1;
    }
    kPoints.push(vec3((axis) => steps[axis] / counts[axis]));
    weights.push(members / seen.length);
  }
  return { kPoints, weights, invariant };
}
