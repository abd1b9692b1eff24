import { sphereRadii } from '@hall/core/math';
import { expect, test } from 'vitest';

// CsCl with a = 4 Å: unlike atoms are √12 Å apart, and like ones 4 Å.
const lattice = [0, 1, 2].map((row) => [0, 1, 2].map((column) => 4 * Number(row === column)));
const atoms = [
  { species: 'Cs1', position: [0, 0, 0] },
  { species: 'Cl', position: [0.5, 0.5, -1.5] },
];
const radii = (given, rule = {}) =>
  sphereRadii({ lattice, atoms }, given, { largest: 3, fit: (room) => room, ...rule });

test('spheres share a bond equally, or take what a given one leaves', () => {
  expect(radii().Cl).toBeCloseTo(Math.sqrt(3), 12);
  expect(radii({ Cs: 1.9 })).toEqual({ Cs1: 1.9, Cl: expect.closeTo(Math.sqrt(12) - 1.9, 12) });
  expect(radii({ Cs: 1 }).Cl).toBeCloseTo(2, 12);
  expect(radii({}, { largest: 1.2 })).toEqual({ Cs1: 1.2, Cl: 1.2 });
});

test('given spheres that overlap are refused, with the radius that fits', () => {
  expect(() => radii(1.8)).toThrow(/atom 1 and atom 2 overlap.*at most 1\.732/);
  expect(() => radii({ Cs: 2.1, Cl: 0.5 })).toThrow(/atom 1 and its image overlap/);
});
