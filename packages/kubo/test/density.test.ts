import { densityOfStates, fermiLevel, transportCoefficients } from '@hall/kubo/node';
import { buildModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { haldane, parabolicBand, semiconductor, splitBand } from './models.js';

/** The band −2 cos k, for which n = (2/π) arccos(−μ/2). */
const chain = buildModel({
  lattice: [
    [2, 0, 0],
    [0, 9, 0],
    [0, 0, 9],
  ],
  orbitals: [{ position: [0, 0, 0] }],
  hoppings: [{ row: 0, column: 0, cell: [1, 0, 0], value: -1 }],
  fermiEnergy: 0,
  spinDegeneracy: 2,
});

/** The density of the band −2 (cos x + cos y): K(1 − ε²/16)/2π², with K by the arithmetic-geometric mean. */
function squareDensity(energy) {
  let [a, b] = [1, Math.abs(energy) / 4];
  for (let step = 0; step < 20; step++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return Math.abs(energy) < 4 ? 1 / (4 * Math.PI * a) : 0;
}

test.for([{ smearing: 0.01 }, { temperature: 50 }])(
  'a chain has its exact density and count, with %o',
  async (smearing) => {
    const fermi = [1.2, -0.5, -3, 3];
    const { dos, electrons, polarisation } = await densityOfStates(chain, {
      ...smearing,
      fermi,
      mesh: [20_000, 1, 1],
    });
    const inside = fermi.slice(0, 2);
    expect(
      maxDifference(dos.value, [...inside.map((e) => 2 / Math.PI / Math.sqrt(4 - e * e)), 0, 0]),
    ).toBeLessThan(1e-4);
    expect(
      maxDifference(electrons.value, [...inside.map((e) => (2 / Math.PI) * Math.acos(-e / 2)), 0, 2]),
    ).toBeLessThan(1e-4);
    expect(polarisation).toBeUndefined();
  },
);

test('the polarisation of a split band is (N↑ − N↓)/(N↑ + N↓) along its field', async () => {
  const field = [0.48, -0.64, 0.6];
  const fermi = [-4, -2, 0.4, 9];
  const result = await densityOfStates(splitBand(field), { fermi, smearing: 0.03, tolerance: 1e-4 });
  fermi.slice(0, 3).forEach((level, i) => {
    const [up, down] = [squareDensity(level + 1), squareDensity(level - 1)];
    expect(result.dos.value[i]).toBeCloseTo(up + down, 3);
    expect(
      maxDifference(
        result.polarisation.value[i],
        field.map((part) => (part * (up - down)) / (up + down)),
      ),
    ).toBeLessThan(1e-3);
  });
  expect(
    maxDifference(
      result.spinElectrons.value[0],
      field.map((part) => part * result.electrons.value[0]),
    ),
  ).toBeLessThan(1e-10);
  expect(result.polarisation.value[3][0]).toBeNaN();
});

test.for([0.03, 0.7, 1.9])(
  'finds the level of a chain with %d electrons, by count and by doping',
  async (electrons) => {
    const exact = -2 * Math.cos((Math.PI * electrons) / 2);
    const settings = { smearing: 1e-4, mesh: [100_000, 1, 1] };
    for (const target of [{ electrons }, { doping: electrons - 1 }]) {
      const { fermi, shift } = await fermiLevel(chain, { ...settings, ...target });
      expect(Math.abs(fermi.value - exact)).toBeLessThan(5e-5);
      expect(shift.value).toBe(fermi.value);
    }
  },
);

test('a two-dimensional gas has its exact chemical potential at any temperature, within the error', async () => {
  const [side, stiffness, electrons, kT] = [3, 4, 0.02, 8.617333262e-5 * 400];
  const density = side ** 2 / (2 * Math.PI * stiffness);
  const exact = kT * Math.log(Math.expm1(electrons / (density * kT)));
  const model = parabolicBand([side, side], [stiffness, stiffness]);
  const fine = await fermiLevel(model, { electrons, temperature: 400 });
  expect(fine.fermi.value).toBeCloseTo(exact, 5);
  expect(fine.dos.value).toBeCloseTo(density / (1 + Math.exp(-exact / kT)), 4);
  const { fermi } = await fermiLevel(model, { electrons, temperature: 400, mesh: 10 });
  expect(Math.abs(fermi.value - exact)).toBeGreaterThan(1e-3);
  expect(Math.abs(fermi.value - exact)).toBeLessThan(2 * fermi.error);
});

test('dopes an insulator from its whole bands, though its level lies at their edge, and converges the few carriers', async () => {
  // The count of a dilute gas is 2 exp(μ/kT) Π_axes exp(−2/kT) I₀(2/kT), from the bottom of the band.
  const [doping, kT] = [1e-6, 8.617333262e-5 * 400];
  const perAxis = (1 + kT / 16 + (9 * kT ** 2) / 512) / Math.sqrt((4 * Math.PI) / kT);
  const { fermi, dos, electrons, convergence } = await fermiLevel(semiconductor(), {
    doping,
    temperature: 400,
  });
  expect([electrons.value, convergence.met]).toEqual([2 + doping, true]);
  expect(Math.abs(fermi.value - 1 - kT * Math.log(doping / 2 / perAxis ** 3))).toBeLessThan(2e-4);
  expect((dos.value * kT) / doping).toBeCloseTo(1, 1);
});

test('at T = 0 a few carriers put the level inside their band', async () => {
  const [side, stiffness, electrons] = [3, 4, 0.002];
  const { fermi } = await fermiLevel(parabolicBand([side, side], [stiffness, stiffness]), {
    electrons,
    temperature: 0,
  });
  expect(Math.abs(fermi.value - (2 * Math.PI * stiffness * electrons) / side ** 2)).toBeLessThan(1e-3);
});

test('puts the level of an insulator in the middle of its gap', async () => {
  const { fermi, notes } = await fermiLevel(haldane(0, 1), { electrons: 1 });
  expect(Math.abs(fermi.value)).toBeLessThan(1e-3);
  expect(notes.map(({ code }) => code)).toContain('level-in-gap');
});

test.for([
  [{}, /not given/],
  [{ electrons: 1, doping: 0 }, /twice/],
  [{ electrons: 2 }, /fewer than 2/],
  [{ doping: -1.5 }, /cannot hold/],
  [{ electrons: 1, smearing: 0 }, /smearing/],
  [{ electrons: 1, smearing: 0.1, temperature: 300 }, /both/],
  [{ electrons: 1, fermi: 0 }, /no option/],
])('refuses %o', async ([options, message]) => {
  await expect(fermiLevel(chain, options)).rejects.toThrow(message);
});

test('a response takes its level from a doping', async () => {
  const { fermi } = await transportCoefficients(chain, { doping: -0.5, temperature: 300, broadening: 0.1 });
  // n = 1/2, so μ = −2 cos(π/4), less Sommerfeld's shift of under 1 meV.
  expect(Math.abs(fermi[0] + Math.SQRT2)).toBeLessThan(2e-3);
});
