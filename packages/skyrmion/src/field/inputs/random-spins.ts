import { cross, norm, type Vec3 } from '@hall/core';
import { scaled, total } from '@hall/core/internal';

/** Uniform numbers in [0, 1): a counter passed through an integer hash, so that near seeds are unrelated. */
function uniformNumbers(seed: number): () => number {
  const hash = (value: number) => {
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return (value ^ (value >>> 16)) >>> 0;
  };
  let counter = hash(seed);
  return () => hash((counter = (counter + 0x9e3779b9) >>> 0)) / 2 ** 32;
}

/** A direction drawn evenly from those within `degrees` of the unit vector `axis`. */
function directionInCone(axis: Vec3, degrees: number, uniform: () => number): Vec3 {
  const cosine = 1 - uniform() * (1 - Math.cos((degrees * Math.PI) / 180));
  const sine = Math.sqrt(1 - cosine ** 2);
  const azimuth = 2 * Math.PI * uniform();
  const normal = cross(axis, Math.abs(axis[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]);
  const across = scaled(normal, sine / norm(normal));
  return total([
    scaled(axis, cosine),
    scaled(across, Math.cos(azimuth)),
    scaled(cross(axis, across), Math.sin(azimuth)),
  ]);
}

/** Unit spins for each run, in cones about random axes that open evenly from `cone` degrees to the sphere. */
export function randomSpins(runs: number, spins: number, cone: number, seed: number): Vec3[][] {
  const uniform = uniformNumbers(seed);
  return Array.from({ length: runs }, (_, run) => {
    const axis = directionInCone([0, 0, 1], 180, uniform);
    const degrees = runs === 1 ? 180 : cone + ((180 - cone) * run) / (runs - 1);
    return Array.from({ length: spins }, () => directionInCone(axis, degrees, uniform));
  });
}
