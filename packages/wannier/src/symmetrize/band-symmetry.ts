// The band energies show a model's symmetry whatever its functions are, and whatever they are called.
import { type BlochModel, dot, vec3 } from '@hall/core';
import { probePoints } from '@hall/core/math';
import { type PointOperation, reciprocalRotation } from '@hall/symmetry/point-groups';
import { bands } from '../bands.js';

const POINTS = 4;

/** Equal for operations that differ by k → −k, which time reversal or inversion may supply unseen. */
export function laueKey(operation: PointOperation, sheet: boolean): string {
  const axes = sheet ? 2 : 3;
  const action = reciprocalRotation(operation)
    .slice(0, axes)
    .flatMap((row) => row.slice(0, axes));
  return action.map((x) => x * Math.sign(action.find(Boolean)!) + 0).join();
}

/** The function that gives the root mean square of E_n(gk) − E_n(k), in eV. */
export function bandViolationMeter(model: BlochModel): (operation: PointOperation) => number {
  const points = probePoints([2, 2, model.dimensions - 1]).slice(0, POINTS);
  let energies: number[] | undefined;
  return (operation) => {
    energies ??= bands(model, points).value.flat();
    const rotation = reciprocalRotation(operation);
    const images = bands(
      model,
      points.map((k) => vec3((axis) => dot(rotation[axis], k))),
    ).value.flat();
    return Math.sqrt(images.reduce((sum, image, i) => sum + (image - energies![i]) ** 2, 0) / images.length);
  };
}
