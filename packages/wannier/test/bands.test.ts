import type { Vec3 } from '@hall/core';
import { bandPath, bands, buildModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { CUBE } from './support.js';

const chain = buildModel({
  lattice: CUBE,
  orbitals: [{ position: [0, 0, 0] }],
  hoppings: [{ row: 0, column: 0, cell: [1, 0, 0], value: { re: 0, im: 1 } }],
});
const point = (label: string, ...k: number[]) => ({ label, k: k as unknown as Vec3 });
const [G, X, M, R] = [
  point('G', 0, 0, 0),
  point('X', 0.5, 0, 0),
  point('M', 0.5, 0.5, 0),
  point('R', 0.5, 0.5, 0.5),
];
const segments = [
  { from: G, to: X },
  { from: X, to: M },
  { from: R, to: G },
];

test('a path has the points asked for, true lengths, and no length across a jump', () => {
  const { kPoints, distances, ticks } = bandPath(chain, { segments, points: 100 });
  const edge = Math.PI / 3;
  expect(kPoints).toHaveLength(100);
  expect(ticks.map(({ label }) => label)).toEqual(['G', 'X', 'M|R', 'G']);
  expect(
    maxDifference(
      ticks.map(({ distance }) => distance),
      [0, edge, 2 * edge, (2 + Math.sqrt(3)) * edge],
    ),
  ).toBeLessThan(1e-14);
  expect(ticks.map(({ index }) => kPoints[index])).toEqual([G.k, X.k, M.k, G.k]);
  const jump = ticks[2].index;
  expect(kPoints[jump + 1]).toEqual(R.k);
  expect(distances.value[jump + 1]).toBe(distances.value[jump]);
});

test('a hopping i along x gives the band −2 sin 2πk along the default path', () => {
  const { kPoints, ticks } = bandPath(chain);
  expect(ticks.map(({ label }) => label)).toEqual(['Γ', 'X', 'M', 'Γ', 'R', 'X|M', 'R']);
  const { unit, value } = bands(chain, kPoints);
  expect(unit).toBe('eV');
  expect(
    maxDifference(
      value,
      kPoints.map(([k]) => [-2 * Math.sin(2 * Math.PI * k)]),
    ),
  ).toBeLessThan(1e-14);
});

test('senseless paths and points are refused', () => {
  expect(() => bandPath(chain, { segments, points: 4 })).toThrow(/from 5 to/);
  expect(() => bandPath(chain, { segments: [] })).toThrow(/no length/);
  expect(() => bands(chain, [[0, NaN, 0]])).toThrow(/k-point/);
});
