// What falls between the points of a mesh is in the error bar, or is found by refinement.
import {
  densityOfStates,
  hallConductivity,
  opticalConductivity,
  transportCoefficients,
} from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { cone, LAYER_QUANTUM, nodalLine, overPocket, pocket, SIDE } from './cones.js';
import { haldane, kaneMele } from './models.js';

const ONE = { threads: 1 };
const xy = (tensors, level = 0) => tensors[level][0][1];

/** The bar covers the error, and is no more than `most`. */
function expectHonest(value, bar, exact, most) {
  expect(Math.abs(value - exact)).toBeLessThan(2 * bar);
  expect(bar).toBeLessThan(most);
}

test.for([1e-5, 1e-3, 0.03])('a gap of %d eV at any place is in the bar of a fixed mesh', async (gap) => {
  const random = seededRandom(Math.round(1e5 * gap));
  for (const mesh of [40, 45]) {
    const model = cone(gap, { at: [3 * random(), 3 * random()], tilt: 0.5 * random() });
    const { charge } = await hallConductivity(model, { ...ONE, mesh });
    expectHonest(xy(charge.value), xy(charge.error), 1, 4 * Math.max(0.5, Math.abs(xy(charge.value) - 1)));
  }
});

test('a gap below the threshold of degeneracy is resolved, for charge and for spin', async () => {
  const { charge, convergence } = await hallConductivity(cone(1e-5), ONE);
  expect(convergence.met).toBe(true);
  expectHonest(xy(charge.value), xy(charge.error), 1, 0.01);
  const { spin } = await hallConductivity({ ...kaneMele(4e-6, 0), exact: false }, ONE);
  expectHonest(Math.abs(spin.value[0][2][0][1]), spin.error[0][2][0][1], 1, 0.01);
});

test('a nodal line with a gap of 0.1 meV is in the bar, and does not meet a tolerance while it is unresolved', async () => {
  for (const options of [{ mesh: 32 }, { maxPoints: 20_000 }]) {
    const { charge, convergence } = await hallConductivity(nodalLine(1e-4), { ...ONE, ...options });
    expectHonest(xy(charge.value), xy(charge.error), LAYER_QUANTUM, LAYER_QUANTUM);
    expect(convergence?.met).not.toBe(true);
  }
});

test('bands that only touch have no Hall effect, and meet the tolerance', async () => {
  const { charge, convergence } = await hallConductivity(haldane(0, 0), {
    ...ONE,
    symmetry: false,
    mesh: 20,
    tolerance: 0.01,
  });
  expect(convergence.met).toBe(true);
  expect(Math.abs(xy(charge.value))).toBeLessThan(1e-6);
});

test.for([2, 3])(
  'a pocket between the points of a mesh in %d dimensions is in the bars',
  async (dimensions) => {
    const [fermi, kT, broadening] = [0.004, 1e-3, 0.01];
    const options = { ...ONE, mesh: 16, fermi, temperature: kT / 8.617333262e-5 };
    const over = (weight) =>
      overPocket(
        dimensions,
        (energy, speed) => weight(speed) / (4 * kT * Math.cosh((energy - fermi) / (2 * kT)) ** 2),
        0.05,
      );
    const { dos } = await densityOfStates(pocket(dimensions), options);
    expect(dos.value[0]).toBeLessThan(0.01 * over(() => 1));
    expectHonest(
      dos.value[0],
      dos.error[0],
      over(() => 1),
      1,
    );
    const { longitudinal } = await transportCoefficients(pocket(dimensions), {
      ...options,
      broadening,
      hall: false,
    });
    const drude = (2 * Math.PI * (dimensions === 2 ? 1 : LAYER_QUANTUM)) / (broadening * SIDE ** 2);
    expect(Math.abs(longitudinal.value[0][0][0] - drude * over((speed) => speed))).toBeLessThan(
      2 * longitudinal.error[0][0][0],
    );
  },
);

test('refinement finds the pocket, and a level in the gap below it has no error', async () => {
  const { dos, convergence } = await densityOfStates(pocket(2), {
    ...ONE,
    fermi: [0.02, -0.1],
    smearing: 0.005,
  });
  expect(convergence.met).toBe(true);
  expectHonest(dos.value[0], dos.error[0] + 1e-6, (1 + 0.02 / 8) / (4 * Math.PI), 1e-3);
  expect([dos.value[1], dos.error[1]]).toEqual([0, 0]);
});

test('absorption that starts between the points is in the bar', async () => {
  // One cone absorbs π/8 e²/h.
  const { symmetric } = await opticalConductivity(cone(1e-3), {
    ...ONE,
    mesh: 30,
    frequencies: 0.03,
    broadening: 0.002,
  });
  const [value, error] = [symmetric.real.value, symmetric.real.error].map((tensors) => tensors[0][0][0]);
  expect(value).toBeLessThan(0.1);
  expectHonest(value, error, Math.PI / 8, 3);
});

test.for([0, 0.001, 0.01])(
  'a narrow gap is in the bar of the optical Hall conductivity at %d eV',
  async (light) => {
    const [gap, broadening] = [0.002, 1e-5];
    const { antisymmetric } = await opticalConductivity(haldane(gap / (6 * Math.sqrt(3)), 0), {
      ...ONE,
      mesh: 100,
      frequencies: light,
      broadening,
    });
    // Two cones give (Δ/2ω) ln |(Δ + ω)/(Δ − ω)| quanta.
    const exact = light ? (gap / (2 * light)) * Math.log(Math.abs((gap + light) / (gap - light))) : 1;
    expectHonest(xy(antisymmetric.real.value), xy(antisymmetric.real.error), exact, 2);
  },
);

test('one point along an axis with hopping is in the bar, and refinement does not keep it', async () => {
  const options = { ...ONE, fermi: 6, smearing: 0.5 };
  // The band is symmetric about 6 eV, so it is half full.
  const flat = await densityOfStates(pocket(3, [0, 0, 0]), { ...options, mesh: [24, 24, 1] });
  expect(flat.electrons.value[0]).toBeGreaterThan(0.7);
  expectHonest(flat.electrons.value[0], flat.electrons.error[0], 0.5, 1);
  const refined = await densityOfStates(pocket(3, [0, 0, 0]), {
    ...options,
    mesh: [8, 8, 1],
    tolerance: 0.01,
  });
  expect(refined.electrons.value[0]).toBeCloseTo(0.5, 2);
});

test('each level of a sweep meets the tolerance by itself', async () => {
  // The second level has a thirtieth of the states of the first, which is above the floor of 0.02.
  const { dos, convergence } = await densityOfStates(haldane(0, 0), {
    ...ONE,
    fermi: [1, 0.07],
    smearing: 0.01,
  });
  expect(convergence.met).toBe(true);
  expect(dos.value[0]).toBeGreaterThan(20 * dos.value[1]);
  dos.value.forEach((value, level) => {
    expect(convergence.targets.dos.each[level]).toBeCloseTo(0.01 * value, 12);
    expect(dos.error[level]).toBeLessThanOrEqual(0.01 * value);
  });
  // Near its cones graphene has 2|E|/(√3 π t²) states for each spin.
  expect(dos.value[1] / ((2 * 0.07) / (Math.sqrt(3) * Math.PI))).toBeCloseTo(1, 1);
});

test('the error of the Fermi level enters every response, and the verdict', async () => {
  const options = { ...ONE, fermi: 0.2, smearing: 0.05, fermiError: 0.01 };
  const { dos, electrons, convergence, notes } = await densityOfStates(pocket(2), options);
  expect(electrons.error[0] / (0.01 * dos.value[0])).toBeCloseTo(1, 1);
  expect(convergence.met).toBe(false);
  expect(notes.map(({ code }) => code)).toContain('level-not-converged');

  // Absorption starts at twice the Fermi level.
  const absorption = async (rest) =>
    (
      await opticalConductivity(cone(0), {
        ...ONE,
        mesh: 300,
        frequencies: 1,
        temperature: 300,
        fermi: 0.5,
        ...rest,
      })
    ).symmetric.real;
  const [own, higher] = [await absorption({ fermiError: 0.02 }), await absorption({ fermi: 0.52 })];
  const change = Math.abs(own.value[0][0][0] - higher.value[0][0][0]);
  expect(own.error[0][0][0] / change).toBeGreaterThan(0.8);
  expect(own.error[0][0][0] / change).toBeLessThan(3);
});
