import { dot, type Mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import type { MagneticCrystal, SpinTexture } from '@hall/skyrmion';
import { expect } from 'vitest';

export const SIN60 = Math.sqrt(3) / 2;

/** Rows for a lattice or a cell that leaves the third axis alone. */
export const planar = (a: number, b: number, c: number, d: number, height = 1): Mat3 => [
  [a, b, 0],
  [c, d, 0],
  [0, 0, height],
];

export const sheet = (lattice: Mat3, sites: Vec3[] = [[0, 0, 0]]): MagneticCrystal => ({
  lattice,
  dimensions: 2,
  sites,
});

export const triangular = sheet(planar(1, 0, 0.5, SIN60));
export const obtuse = sheet(planar(1, 0, -0.5, SIN60));
export const leftHanded = sheet(planar(0.5, SIN60, 1, 0));
export const square = sheet(planar(1, 0, 0, 1));
export const honeycomb = sheet(obtuse.lattice, [
  [1 / 3, 2 / 3, 0],
  [2 / 3, 1 / 3, 0],
]);
export const kagome = sheet(triangular.lattice, [
  [0, 0, 0],
  [0.5, 0, 0],
  [0, 0.5, 0],
]);

export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export const positionsOf = ({ cells, sites, lattice }: SpinTexture): Vec3[] =>
  cells.flatMap((cell) =>
    sites.map((site) =>
      toCartesian(
        vec3((i) => cell[i] + site[i]),
        lattice,
      ),
    ),
  );

export const normalised = (vector: Vec3): Vec3 => vec3((i) => vector[i] / Math.sqrt(dot(vector, vector)));

export function expectClose(
  actual: readonly unknown[],
  expected: readonly unknown[],
  tolerance = 1e-12,
): void {
  const [got, wanted] = [actual, expected].map((list) => list.flat(3) as number[]);
  expect(got).toHaveLength(wanted.length);
  expect(got.reduce((most, value, i) => Math.max(most, Math.abs(value - wanted[i])), 0)).toBeLessThan(
    tolerance,
  );
}
