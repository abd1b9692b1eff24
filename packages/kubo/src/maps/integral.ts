// The σ beside a map, with the errors that `hallConductivity` finds on such a mesh.
import { type BlochModel, given, type Vec3, withoutUndefined } from '@hall/core';
import { meanOf } from '@hall/core/math';
import { hallConductivity } from '../responses/conductivity.js';
import type { CurvatureOptions, MapRequest } from './options.js';
import type { Curvature } from './types.js';

// prettier-ignore
const PASSED = [
  'fermi', 'relative', 'temperature', 'broadening', 'degeneracy', 'spinCurrent', 'position', 'sheet', 'signal',
] as const;

/** For points that cover the zone. They need not be those of `mesh`, so the error includes the difference. */
export async function withConductivity(
  model: BlochModel,
  curvature: Curvature,
  mesh: number | Vec3,
  { request: { responses }, components, runner }: MapRequest,
  options: CurvatureOptions,
): Promise<Curvature> {
  const sum = await hallConductivity(model, { ...given(options, PASSED), responses, mesh, runner });
  const maps = curvature.maps.map((map, c) => {
    const { unit, ...tensors } = sum[map.response]!;
    const pick = (tensor: readonly unknown[]): number => tensor.flat(3)[components[c].element] as number;
    const value = map.factor.value * meanOf(map.occupied.value) + 0;
    const error = pick(tensors.error) + Math.abs(value - pick(tensors.value));
    const modelError = tensors.modelError && pick(tensors.modelError);
    return { ...map, conductivity: withoutUndefined({ unit, value, error, modelError }) };
  });
  return { ...curvature, maps };
}
