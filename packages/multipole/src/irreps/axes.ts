// Axes for a subgroup of the crystal's point group, from its symmetry elements.
import { cross, dot, type Mat3, norm, type Vec3 } from '@hall/core';
import { scaled, unit, unitMatrix } from '@hall/core/math';
import { elementOf, isCubic } from './elements.js';

/** Close to z and to x, and to no plane of symmetry, so that the nearest axis never ties. */
const [UP, AHEAD]: Vec3[] = [
  [0.13, 0.07, 1],
  [1, 0.11, 0.05],
];

function nearest(axes: readonly Vec3[], target: Vec3): Vec3 {
  const signed = axes.map((axis) => scaled(axis, Math.sign(dot(axis, target))));
  return signed.reduce((best, axis) => (dot(axis, target) > dot(best, target) ? axis : best));
}

/** As rows in the frame of the rotations: z is the main axis, and x a twofold axis or a mirror's normal if there is one. */
export function adaptedAxes(rotations: readonly Mat3[]): Mat3 {
  const elements = rotations.map(elementOf).filter(({ fold }) => fold > 1);
  if (elements.length === 0 || isCubic(elements)) return unitMatrix();
  const highest = elements.filter(({ fold }) => elements.every((other) => other.fold <= fold));
  const proper = highest.filter(({ isProper }) => isProper);
  const z = nearest(
    (proper.length > 0 ? proper : highest).map(({ axis }) => axis),
    UP,
  );
  const across = elements.map(({ axis }) => axis).filter((axis) => Math.abs(dot(axis, z)) < 0.01);
  const projected = [[1, 0, 0] as Vec3, [0, 1, 0] as Vec3].map((axis) => cross(z, cross(axis, z)));
  const x = across.length > 0 ? nearest(across, AHEAD) : unit(projected.find((axis) => norm(axis) > 0.3)!);
  return [x, cross(z, x), z];
}
