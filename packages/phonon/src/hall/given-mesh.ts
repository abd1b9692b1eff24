import { InputError, vec3, type Vec3 } from '@hall/core';
import { isVec3, largestSize } from '@hall/core/math';
import { PROBE_POINTS } from '@hall/zone';
import { type DynamicsOptions, phononFrequencies } from '../dynamics/matrices.js';
import type { PhononModel } from '../model.js';

/** In cm⁻¹: branches that change by less along an axis are flat. */
const FLAT = 0.01;

function isFlat(model: PhononModel, axis: number, options: DynamicsOptions): boolean {
  const inPlane = PROBE_POINTS.map((q) => vec3((i) => (i === axis ? 0 : q[i])));
  const [on, off] = [inPlane, PROBE_POINTS].map((points) =>
    phononFrequencies({ ...model, variants: undefined }, points, options).value.flat(),
  );
  return largestSize(on.map((frequency, at) => frequency - off[at])) < FLAT;
}

/** The user's mesh, unless its points could give no error bar. One with a tolerance is only a start. */
export function givenMesh(
  model: PhononModel,
  given: number | Vec3,
  { isStart, ...options }: DynamicsOptions & { readonly isStart: boolean },
): Vec3 {
  const { dimensions } = model;
  const mesh = typeof given === 'number' ? vec3((axis) => (axis < dimensions ? given : 1)) : given;
  if (dimensions === 2 && mesh?.[2] !== 1) {
    throw new InputError(
      'a sheet needs one q-point along its third lattice vector',
      'Give 1 there, or one number for the whole mesh.',
    );
  }
  // The zone sum refuses what is no mesh at all.
  if (!isVec3(mesh) || Math.min(...mesh) < 1) return mesh;
  if (Math.max(...mesh) <= (isStart ? 1 : 2)) {
    throw new InputError(
      'this mesh has only points of high symmetry, which say nothing of κ',
      'Give a finer one, or leave out `mesh`.',
    );
  }
  const unsampled = mesh.findIndex(
    (count, axis) => axis < dimensions && count === 1 && !isFlat(model, axis, options),
  );
  if (unsampled < 0) return mesh;
  throw new InputError(
    `the mesh has one point along axis ${unsampled + 1}, along which the branches are not flat`,
    'Give more points there, or `sheet` for a single layer.',
  );
}
