// The Cartesian and lattice axes by which a plane is chosen.
import { type BlochModel, cross, type Vec3, vec3 } from '@hall/core';
import { largestSize, scaled, unit } from '@hall/core/math';

export const unitVector = (axis: number): Vec3 => vec3((other) => +(other === axis));

/** The axis of the largest component; the last of several that are equal. */
export function dominantAxis(v: Vec3): number {
  return v.findLastIndex((x) => Math.abs(x) >= (1 - ANGLE) * largestSize(v));
}

export function sheetNormal({ lattice }: BlochModel, normalAxis: number): Vec3 {
  return upwardNormal(lattice[(normalAxis + 1) % 3], lattice[(normalAxis + 2) % 3]);
}

/** Directions within this angle count as equal, since lattices are typed with five or six digits. */
export const ANGLE = 1e-4;

/** The unit normal of two vectors whose largest component is positive, whatever their order. */
export function upwardNormal(a: Vec3, b: Vec3): Vec3 {
  const normal = cross(a, b);
  return unit(scaled(normal, Math.sign(normal[dominantAxis(normal)])));
}
