import { dot, type Mat3, matrixProduct, norm, reciprocalLattice, toCartesian } from '@hall/core';
import { cellsWithin, minus } from '@hall/core/math';
import { type StandardPath, standardPath } from '@hall/symmetry';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { diagonal, fixture, randomBasis, randomRotation } from './support.js';

/** One lattice of each variant, with the labels and lengths of its segments from ASE 3.22.1. */
const VARIANTS = JSON.parse(readFileSync(fixture('paths.json'), 'utf8'));

const lengthsOf = ({ segments }: StandardPath, lattice: Mat3) =>
  segments.map(({ from, to }) => norm(toCartesian(minus(to.k, from.k), reciprocalLattice(lattice))));

/** Every point but Γ is as far from the nearest other reciprocal lattice point as from Γ. */
function expectOnZoneSurface({ segments }: StandardPath, lattice: Mat3) {
  const reciprocal = reciprocalLattice(lattice);
  const others = cellsWithin(3)
    .filter(norm)
    .map((cell) => toCartesian(cell, reciprocal));
  for (const { label, k } of segments.flatMap(({ from, to }) => [from, to])) {
    const point = toCartesian(k, reciprocal);
    expect(Math.max(...others.map((g) => (2 * dot(g, point)) / dot(g, g))), label).toBeCloseTo(
      label === 'Γ' ? 0 : 1,
      8,
    );
  }
}

test.each(VARIANTS)(
  '$variant has the standard path in any basis and orientation',
  ({ lattice, ...expected }) => {
    const random = seededRandom(expected.lengths.length);
    const turned = () => matrixProduct(matrixProduct(randomBasis(random), lattice), randomRotation(random));
    expectOnZoneSurface(standardPath(lattice), lattice);
    for (const cell of [lattice, turned(), turned(), turned()]) {
      const path = standardPath(cell);
      expect(path).toMatchObject({ bravais: expected.bravais, variant: expected.variant });
      expect(path.segments.map(({ from, to }) => `${from.label}-${to.label}`).join(' ')).toBe(
        expected.segments,
      );
      expect(maxDifference(lengthsOf(path, cell), expected.lengths)).toBeLessThan(1e-6);
    }
  },
);

test('the paths of random oblique lattices end on the surface of the zone', () => {
  const random = seededRandom(2);
  for (let trial = 0; trial < 60; trial++) {
    const [a, b, c, y] = [4 + 2 * random(), 4 + 2 * random(), 4 + 2 * random(), 3 * random()];
    const centred: Mat3 = [
      [a, b, 0],
      [-a, b, 0],
      [0, y, c],
    ];
    const oblique: Mat3 = [
      [a, random(), 0],
      [random(), b, 0],
      [random(), y, c],
    ];
    expect([centred, oblique].map((lattice) => standardPath(lattice).bravais)).toEqual(['mC', 'aP']);
    for (const lattice of [centred, oblique]) expectOnZoneSurface(standardPath(lattice), lattice);
  }
});

test.each([
  ['tp', [0, 3], 'Γ X M Γ'],
  ['hp', [1.5, Math.sqrt(6.75)], 'Γ M K Γ'],
  ['op', [0, 4], 'Γ X S Y Γ'],
  ['oc', [1.5, 4], 'Γ X S X1 Y Γ'],
  ['mp', [0.7, 4], 'Γ Y H C H1 X Γ'],
])('the path of a %s sheet stays in its plane', (bravais, [x, y], stops) => {
  const lattice: Mat3 = [
    [3, 0, 0],
    [x, y, 0],
    [0, 0, 3],
  ];
  const path = standardPath(lattice, { dimensions: 2 });
  expect(path.bravais).toBe(bravais);
  expect(['Γ', ...path.segments.map(({ to }) => to.label)].join(' ')).toBe(stops);
  expect(path.segments.every(({ to }) => to.k[2] === 0)).toBe(true);
  expectOnZoneSurface(path, lattice);
});

test('a standard cell gets the familiar coordinates, and a conventional one those of its own basis', () => {
  const fcc: Mat3 = [
    [0, 2, 2],
    [2, 0, 2],
    [2, 2, 0],
  ];
  expect(standardPath(fcc).segments[1]).toEqual({
    from: { label: 'X', k: [0.5, 0, 0.5] },
    to: { label: 'W', k: [0.5, 0.25, 0.75] },
  });
  const { from, to } = standardPath(diagonal(4, 4, 4), { primitiveCell: fcc }).segments[1];
  expect([from, to].map(({ k }) => k.map(Math.abs).sort())).toEqual([
    [0, 0, 1],
    [0, 0.5, 1],
  ]);
});
