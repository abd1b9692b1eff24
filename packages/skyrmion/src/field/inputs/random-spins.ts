import type { Vec3 } from '@hall/core';
import { directionInCone, uniformNumbers } from '@hall/core/math';

/** Unit spins for each run, in cones about random axes that open evenly from `cone` degrees to the sphere. */
export function randomSpins(runs: number, spins: number, cone: number, seed: number): Vec3[][] {
  const uniform = uniformNumbers(seed);
  return Array.from({ length: runs }, (_, run) => {
    const axis = directionInCone([0, 0, 1], 180, uniform);
    const degrees = runs === 1 ? 180 : cone + ((180 - cone) * run) / (runs - 1);
    return Array.from({ length: spins }, () => directionInCone(axis, degrees, uniform));
  });
}
