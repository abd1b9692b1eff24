import type { Vec3 } from '@hall/core';
import { buildPhononModel, phononFrequencies, type SpringModel } from '@hall/phonon';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { codesOf } from './files-support.js';

/** √(eV/(Å² u)) in cm⁻¹. */
const UNIT = Math.sqrt(1.602176634e-19 / (1e-20 * 1.6605390666e-27)) / (2 * Math.PI * 2.99792458e10);

const squaresAt = (description: SpringModel, q: Vec3): number[] =>
  phononFrequencies(buildPhononModel(description), [q]).value[0].map((value) => (value / UNIT) ** 2);

const sorted = (values: number[]) => values.sort((a, b) => a - b);

// prettier-ignore
const square: SpringModel = {
  lattice: [[2, 0], [0, 2]],
  atoms: [{ position: [0, 0], mass: 3 }],
  springs: [{ from: 0, to: 0, cell: [1, 0], stiffness: 1 }],
};

test('a diatomic chain has its exact dispersion along and across the bonds', () => {
  const [light, heavy, stiffness, q] = [1.00794, 7, { longitudinal: 2, transverse: 0.5 }, 0.3];
  // prettier-ignore
  const chain: SpringModel = {
    lattice: [[1, 2, 2], [0, 9, 0], [0, 0, 9]],
    atoms: [{ species: 'H1', position: [0, 0, 0] }, { position: [0.4, 0, 0], mass: heavy }],
    springs: [{ from: 0, to: 1, stiffness }, { from: 1, to: 0, cell: [1, 0, 0], stiffness }],
  };
  const sum = 1 / light + 1 / heavy;
  const root = Math.sqrt(sum ** 2 - (4 * Math.sin(Math.PI * q) ** 2) / (light * heavy));
  const exact = [2, 0.5, 0.5].flatMap((k) => [k * (sum - root), k * (sum + root)]);
  expect(maxDifference(squaresAt(chain, [q, 0.1, 0.2]), sorted(exact))).toBeLessThan(1e-10);
});

test('a pinned square lattice in its plane has its exact dispersion', () => {
  // prettier-ignore
  const springs = [...square.springs, { from: 0, to: 0, cell: [0, 1], stiffness: [[0.2, 0], [0, 0.7]] }];
  const [x, y] = [0.1, 0.35].map((q) => 4 * Math.sin(Math.PI * q) ** 2);
  const exact = [x + 0.2 * y, 0.7 * y].map((k) => (k + 0.05) / 3);
  const found = squaresAt({ ...square, springs, pinning: 0.05, inPlane: true }, [0.1, 0.35, 0]);
  expect(maxDifference(found, sorted(exact))).toBeLessThan(1e-10);
});

test('a honeycomb of central springs has ω² = 0, 3k and (3 ± |Σ exp(iq·d)|) k/2', () => {
  // prettier-ignore
  const honeycomb: SpringModel = {
    lattice: [[Math.sqrt(3), 0], [Math.sqrt(3) / 2, 1.5]],
    atoms: [{ position: [0, 0], mass: 1 }, { position: [-1 / 3, 2 / 3], mass: 1 }],
    springs: [[0, 0], [0, -1], [1, -1]].map((cell) => ({ from: 0, to: 1, cell, stiffness: 1 })),
    inPlane: true,
  };
  const phases = [0, -0.27, 0.1 - 0.27].map((turns) => 2 * Math.PI * turns);
  const size = Math.hypot(...[Math.cos, Math.sin].map((part) => phases.reduce((sum, x) => sum + part(x), 0)));
  expect(
    maxDifference(squaresAt(honeycomb, [0.1, 0.27, 0]), [0, (3 - size) / 2, (3 + size) / 2, 3]),
  ).toBeLessThan(1e-10);
});

test('charges are kept as given, and bring no LO-TO term', () => {
  // prettier-ignore
  const model = buildPhononModel({ ...square, atoms: [{ ...square.atoms[0], charge: [[1, 2], [3, 4]] }], inPlane: true });
  expect(model.born?.charges.flat(2)).toEqual([1, 2, 0, 3, 4, 0, 0, 0, 0]);
  expect(model.supercell).toBeUndefined();
  expect(codesOf(model)).toEqual(['charged-cell']);
});

const withSpring = (change: object) => ({ springs: [{ ...square.springs[0], ...change }] });

// prettier-ignore
test.for([
  [{ pining: 1 }, /no option "pining"/],
  [{ pinning: NaN }, /pinning is NaN/],
  [{ atoms: [{ position: [0, 0] }] }, /no standard atomic weight/],
  [{ atoms: [{ position: [0, 0], mass: 0 }] }, /mass of X0 is 0/],
  [{ atoms: [{ position: [0], mass: 1 }] }, /position of atom 0/],
  [{ lattice: [[1, 0], [2, 0]] }, /span no volume/],
  [withSpring({ to: 1 }), /Number the atoms from 0 to 0/],
  [withSpring({ cell: [0, 0] }), /to itself/],
  [withSpring({ cell: [0, 0, 1] }), /Give 2 integers/],
  [withSpring({ stiffness: { longitudinal: 1 } }), /transverse\) is missing/],
  [withSpring({ stiffness: [[1, 0], [0, 1]] }), /2×2 one with inPlane/],
  [{ ...withSpring({ stiffness: [[1, 1], [0, 1]] }), inPlane: true }, /not symmetric/],
  [{ springs: [...square.springs, { ...square.springs[0], cell: [-1, 0] }] }, /spring 1 repeats spring 0/],
] as const)('a faulty description is refused (%#)', ([change, message]) => {
  expect(() => buildPhononModel({ ...square, ...change } as SpringModel)).toThrow(message);
});
