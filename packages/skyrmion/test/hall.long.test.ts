import { hallConductivity } from '@hall/kubo/node';
import {
  doubleExchangeModel,
  magneticSupercell,
  mirrorSpins,
  rotateSpins,
  spinTexture,
} from '@hall/skyrmion';
import { topologicalHall } from '@hall/skyrmion/node';
import { bands } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';

const triangular = (coupling) => doubleExchangeModel('triangular', { coupling });
const lattice = (model, size, m0 = 1) => spinTexture(model, size, { kind: 'triple-q', m0 });
const xy = ({ charge }) => charge.value.map((sigma) => sigma[0][1]);
const mapped = (texture, move) => ({ ...texture, spins: texture.spins.map((spins) => spins.map(move)) });

// From a separate NumPy implementation.
test.for([
  [6, 5, { mesh: 24, fermi: [-10, -9.6, -8.7, -8.3, -7.1] }, [1, 2, 4, 5, 8]],
  [9, 5, { mesh: 12, fermi: [-10.5, -10.3] }, [1, 2]],
  [
    6,
    0.25,
    { mesh: 24, fermi: [-4, -2, 0, 1], temperature: 300, broadening: 0.02 },
    [2.612974, 0.331506, -0.292893, -0.260201],
  ],
])(
  'the skyrmion lattice with L = %i and J = %d has the reference conductance',
  async ([size, coupling, settings, expected]) => {
    const model = triangular(coupling);
    for (const variant of size === 6 ? [{ symmetry: false }, { backend: 'wasm' }] : [{}]) {
      const result = await topologicalHall(model, lattice(model, size), { ...settings, ...variant });
      expect(maxDifference(xy(result), expected)).toBeLessThan(2e-6);
      expect([result.topologicalCharge, result.charge.unit]).toEqual([-1, 'e²/h']);
    }
  },
);

const weak = triangular(0.7);
const settings = { mesh: 8, fermi: [-4, -1, 1.5], temperature: 500, broadening: 0.05, symmetry: false };

test('a global rotation of the spins changes nothing, and reversing the charge reverses σ_xy', async () => {
  const texture = lattice(weak, 4);
  const sigma = xy(await topologicalHall(weak, texture, settings));
  expect(Math.min(...sigma.map(Math.abs))).toBeGreaterThan(0.01);
  const turned = await topologicalHall(weak, rotateSpins(texture, [1, 2, -0.5], 73), settings);
  expect(maxDifference(xy(turned), sigma)).toBeLessThan(1e-10);
  const mirrored = await topologicalHall(weak, mirrorSpins(texture), settings);
  expect(mirrored.topologicalCharge).toBe(-turned.topologicalCharge);
  expect(
    maxDifference(
      xy(mirrored),
      sigma.map((x) => -x),
    ),
  ).toBeLessThan(1e-10);
});

test('a coplanar texture has no Hall effect', async () => {
  const flat = mapped(lattice(weak, 4), ([x, , z]) =>
    [x, x, z + 0.1].map((part) => part / Math.hypot(x, x, z + 0.1)),
  );
  expect(maxDifference(xy(await topologicalHall(weak, flat, settings)), [0, 0, 0])).toBeLessThan(1e-10);
});

test('a uniform texture folds the bands of the primitive cell, for any cell matrix', () => {
  const matrix = [
    [2, 1, 0],
    [-1, 1, 0],
    [0, 0, 1],
  ];
  const model = magneticSupercell(
    weak,
    spinTexture(weak, matrix, () => [1, -2, 2]),
  );
  const [k1, k2] = [0.13, 0.41];
  // The three k-points whose image under the matrix is the same.
  const exact = [0, 1, 2].flatMap((step) => {
    const [x, y] = [k1 + step / 3, k2 + step / 3].map((k) => 2 * Math.PI * k);
    return [-0.7, 0.7].map((split) => split - 2 * (Math.cos(x) + Math.cos(y) + Math.cos(x - y)));
  });
  const [found] = bands(model, [[2 * k1 + k2, k2 - k1, 0]]).value;
  expect(
    maxDifference(
      found,
      exact.sort((a, b) => a - b),
    ),
  ).toBeLessThan(1e-12);
});

test('a doubled magnetic cell gives the same conductance, and the model works like any other', async () => {
  const texture = lattice(weak, 3);
  const spinAt = (_, { cell: [i, j] }) =>
    texture.spins[texture.cells.findIndex(([a, b]) => (a - i) % 3 === 0 && (b - j) % 3 === 0)][0];
  const doubled = magneticSupercell(weak, spinTexture(weak, [6, 3, 1], spinAt));
  const [one, two] = [
    await topologicalHall(weak, texture, settings),
    await hallConductivity(doubled, { ...settings, mesh: [4, 8, 1] }),
  ];
  expect(maxDifference(xy(two), xy(one))).toBeLessThan(1e-10);
});

test('the count fills whole minibands, and doping moves the level from one gap to another', async () => {
  const model = triangular(5);
  const result = await topologicalHall(model, lattice(model, 6), {
    mesh: 24,
    electrons: 1 / 36,
    doping: 3 / 36,
  });
  const [neutral, doped] = [result.filling.fermi.value - result.filling.shift.value, result.fermi[0]];
  const energies = bands(magneticSupercell(model, lattice(model, 6)), [
    [0, 0, 0],
    [0.5, 0, 0],
    [2 / 3, 1 / 3, 0],
  ]);
  expect(
    [neutral, doped].map((level) =>
      energies.value.map((all) => all.filter((energy) => energy < level).length),
    ),
  ).toEqual([
    [1, 1, 1],
    [4, 4, 4],
  ]);
  expect(xy(result)[0]).toBeCloseTo(4, 5);
});

// A separate NumPy calculation on a mesh of 60 puts the level at −1.682 eV, to about 2 meV. The tolerance allows a bar of 3.
test('the level is refined with the conductivity, and on a fixed mesh its error enters that of the result', async () => {
  const model = triangular(0.25);
  const options = { electrons: 0.5, broadening: 0.05 };
  const refined = await topologicalHall(model, lattice(model, 4), { ...options, mesh: 6, tolerance: 0.03 });
  expect(Math.abs(refined.fermi[0] + 1.682)).toBeLessThan(0.008);
  const { filling, charge, notes } = await topologicalHall(model, lattice(model, 4), { ...options, mesh: 6 });
  expect(Math.abs(filling.fermi.value + 1.682)).toBeLessThan(2 * filling.fermi.error);
  expect(Math.abs(charge.value[0][0][1] - xy(refined)[0])).toBeLessThan(2 * charge.error[0][0][1]);
  expect(notes.map(({ code }) => code)).not.toContain('level-in-gap');
});

test('in a dilute, fully polarised band the estimate of Eq. 35 is the Kubo value', async () => {
  const model = triangular(50);
  const texture = lattice(model, 6);
  const result = await topologicalHall(model, texture, {
    mesh: 12,
    electrons: 4 / 36,
    estimate: { conductivity: Infinity },
    polarisation: true,
  });
  expect(result.estimate.polarisation.value[0]).toBeCloseTo(1, 9);
  expect(xy(result)[0]).toBeCloseTo(4, 3);
  expect(result.estimate.conductivity.value[0]).toBeCloseTo(4, 3);
});

test('the estimate is P R₀ B with the measured constants', async () => {
  const model = triangular(50);
  const estimate = { hallCoefficient: -2e-3, conductivity: 40 };
  const result = await topologicalHall(model, lattice(model, 4), { mesh: 2, fermi: [-54, 46], estimate });
  const field = -4.135667696e-15 / (8 * Math.sqrt(3) * 1e-20);
  const rho = (estimate.hallCoefficient * field) / 25812.80746;
  expect(result.emergentField.value / field).toBeCloseTo(1, 8);
  expect(maxDifference(result.estimate.resistivity.value, [rho, -rho]) / rho).toBeLessThan(1e-8);
  expect(result.estimate.conductivity.value[0]).toBeCloseTo(rho / (rho ** 2 + 1 / 1600), 6);
});

test('at strong coupling the electrons below the gap carry the mean spin of the texture', async () => {
  const model = triangular(500);
  const texture = spinTexture(model, 3, { kind: 'spiral', type: 'conical', cone: 60, axis: [0, 1, 0] });
  const { polarisation } = await topologicalHall(model, texture, {
    mesh: 30,
    fermi: -501,
    temperature: 2000,
    polarisation: true,
  });
  expect(maxDifference(polarisation.value[0], [0, 0.5, 0])).toBeLessThan(5e-3);
});

test.for([
  [{}, /no electron count/],
  [{ fermi: 0, doping: 0.1 }, /both absolute/],
  [{ electrons: 2 }, /cannot hold 2/],
  [{ fermi: 0, memoryLimit: 1e5 }, /32 orbitals needs at least/],
  [{ fermi: 0, estimate: { r0: 1 } }, /no option "r0"/],
  [{ fermi: 0, size: 3 }, /no option "size"/],
])('refuses %o', async ([options, message]) => {
  await expect(topologicalHall(weak, lattice(weak, 4), options)).rejects.toThrow(message);
});

test('refuses the texture of another crystal', () => {
  const square = doubleExchangeModel('square', { coupling: 1 });
  expect(() => magneticSupercell(square, lattice(weak, 3))).toThrow(/other lattice vectors/);
});
