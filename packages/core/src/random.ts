import { cross, norm, type Vec3, vec3 } from './geometry.js';
import { scaled, total } from './vectors.js';

/** Uniform numbers in [0, 1): a counter passed through an integer hash, so that near seeds are unrelated. */
export function uniformNumbers(seed: number): () => number {
  const hash = (value: number) => {
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return (value ^ (value >>> 16)) >>> 0;
  };
  let counter = hash(seed);
  return () => hash((counter = (counter + 0x9e3779b9) >>> 0)) / 2 ** 32;
}

/** A direction drawn evenly from those within `degrees` of the unit vector `axis`. */
export function directionInCone(axis: Vec3, degrees: number, uniform: () => number): Vec3 {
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

/** Sixteen well-spread k-points that no mesh holds. They stay at 0 along an axis where this mesh has one point. */
export function probePoints(mesh: Vec3): Vec3[] {
  // The powers of the root of x⁴ = x + 1 fill a cube evenly.
  const steps = [1, 2, 3].map((power) => 1.2207440846057596 ** -power);
  return Array.from({ length: 16 }, (_, n) =>
    vec3((axis) => (mesh[axis] > 1 ? (((n + 1) * steps[axis]) % 1) - 0.5 : 0)),
  );
}
