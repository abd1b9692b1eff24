import { transportCoefficients as onRunner } from '@hall/kubo';
import { densityOfStates, hallConductivity, transportCoefficients } from '@hall/kubo/node';
import { supercell } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { runners } from './backends.js';
import { haldane, parabolicBand, randomModel, splitBand } from './models.js';
import { flatTensors, referenceDissipation } from './reference.js';

const [CHARGE, HBAR, ELECTRON_MASS] = [1.602176634e-19, 1.054571817e-34, 9.1093837e-31];
const dissipative = ({ longitudinal, timeOdd }) => flatTensors({ charge: longitudinal, ...timeOdd });

test("a parabolic band has Drude's conductivity n e² τ / m along each axis", async () => {
  const masses = [1, 2, 0.5];
  const sides = [3, 2.5, 4];
  const stiffness = masses.map((mass) => (1e20 * HBAR ** 2) / (2 * mass * ELECTRON_MASS * CHARGE));
  const settings = { mesh: 96, fermi: 0.15, temperature: 300 };
  const model = parabolicBand(sides, stiffness);
  const { electrons } = await densityOfStates(model, settings);
  const density = electrons.value[0] / (30 * 1e-30);
  const lifetime = HBAR / (0.02 * CHARGE);
  const { longitudinal, resistivity } = await transportCoefficients(model, { ...settings, broadening: 0.02 });
  masses.forEach((mass, a) => {
    const drude = (density * CHARGE ** 2 * lifetime) / (mass * ELECTRON_MASS);
    expect((100 * longitudinal.value[0][a][a]) / drude).toBeCloseTo(1, 3);
    expect(1e-8 * resistivity.value[0][a][a] * drude).toBeCloseTo(1, 3);
  });
});

test.for([
  { size: 5, mesh: [3, 4, 2], position: true },
  { size: 4, mesh: [2, 2, 3], position: false },
  { size: 130, mesh: [1, 1, 1], position: true },
])('all 63 components follow Eq. 48, for $size orbitals', async ({ size, ...rest }) => {
  const model = randomModel(size, size);
  const settings = { ...rest, fermi: [0.4, -1], temperature: 1500, broadening: 0.2, symmetry: false };
  const exact = referenceDissipation(model, settings);
  const hall = flatTensors(await hallConductivity(model, settings));
  for (const runner of size > 100 ? runners.slice(1, 2) : runners) {
    const result = await onRunner(model, { ...settings, runner });
    expect(maxDifference(dissipative(result), exact) / Math.max(...exact)).toBeLessThan(1e-8);
    expect(maxDifference(flatTensors(result.hall), hall) / Math.max(...hall)).toBeLessThan(1e-10);
  }
});

test('bands that folding makes degenerate conduct as before', async () => {
  const model = splitBand([0.3, 0, 0.4]);
  const settings = { fermi: [-1, 0.2], temperature: 1000, broadening: 0.05 };
  const [plain, folded] = await Promise.all([
    transportCoefficients(model, { ...settings, mesh: 24 }),
    transportCoefficients(supercell(model, [2, 2, 1]), { ...settings, mesh: 12 }),
  ]);
  expect(maxDifference(folded.longitudinal.value, plain.longitudinal.value)).toBeLessThan(1e-8);
  expect(maxDifference(folded.timeOdd.spin.value, plain.timeOdd.spin.value)).toBeLessThan(1e-8);
});

test('the time-odd spin current of a half metal is −ħ/2e times its charge current, along its spin', async () => {
  const direction = [0.6, 0, -0.8];
  const model = splitBand(direction.map((part) => 10 * part));
  const { longitudinal, timeOdd } = await transportCoefficients(model, {
    mesh: 200,
    fermi: -11,
    broadening: 0.05,
  });
  expect(longitudinal.value[0][0][0]).toBeGreaterThan(10);
  direction.forEach((part, c) =>
    expect(timeOdd.spin.value[0][c][0][0] / longitudinal.value[0][0][0]).toBeCloseTo(-part / 2, 9),
  );
});

test('the resistivity inverts the conductivity, and the Hall angles are its ratios', async () => {
  const settings = { mesh: 6, fermi: 0.2, temperature: 2000, broadening: 0.5 };
  const { longitudinal, hall, resistivity, hallAngle } = await transportCoefficients(
    randomModel(2, 4),
    settings,
  );
  const sigma = (a, b) => longitudinal.value[0][a][b] + hall.charge.value[0][a][b];
  for (const a of [0, 1, 2]) {
    for (const b of [0, 1, 2]) {
      const product = [0, 1, 2].reduce((sum, c) => sum + 1e-6 * resistivity.value[0][a][c] * sigma(c, b), 0);
      expect(product).toBeCloseTo(+(a === b), 10);
      expect(hallAngle.charge.value[0][a][b]).toBeCloseTo(hall.charge.value[0][a][b] / sigma(b, b), 12);
      expect(hallAngle.spin.value[0][1][a][b]).toBeCloseTo(
        (2 * hall.spin.value[0][1][a][b]) / sigma(b, b),
        12,
      );
    }
  }
  const relative = ({ value, error }) => error[0][0][0] / value[0][0][0];
  expect(relative(resistivity) / relative(longitudinal)).toBeGreaterThan(0.8);
});

test('a Chern insulator has the quantised Hall resistance, and no Hall angle', async () => {
  const settings = { mesh: 60, temperature: 10, broadening: 1e-5, interband: false };
  const { resistivity, hall, hallAngle } = await transportCoefficients(haldane(0.15, 0), settings);
  const rho = -Math.sign(hall.charge.value[0][0][1]);
  expect(resistivity.unit).toBe('h/e²');
  expect(
    maxDifference(resistivity.value[0], [
      [0, rho, 0],
      [-rho, 0, 0],
      [0, 0, 0],
    ]),
  ).toBeLessThan(1e-8);
  expect(hallAngle.charge.value[0][0][1]).toBeNaN();
  const trivial = await transportCoefficients(haldane(0, 1), settings);
  expect(trivial.resistivity.value[0][0][0]).toBeNaN();
});

test('the bar holds on a mesh that has hardly a state within k_B T of the Fermi level', async () => {
  const run = async (mesh, temperature) =>
    (await transportCoefficients(splitBand([0, 0, 1]), { mesh, fermi: 0.3, broadening: 0.1, temperature }))
      .longitudinal;
  // The band is smooth on the scale of k_B T, so the conductivity hardly depends on it.
  const [cold, warm] = [await run(200, 1), await run(600, 300)];
  expect(Math.abs(cold.value[0][0][0] - warm.value[0][0][0])).toBeLessThan(2 * cold.error[0][0][0]);
  expect(warm.error[0][0][0]).toBeLessThan(0.01 * warm.value[0][0][0]);
});
