import { hallConductivity, thermoelectricHall } from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { haldane, randomModel, shiftedChern } from './models.js';

const K_B = 8.617333262e-5;

test('at low temperature a metal obeys the Mott and Wiedemann-Franz relations', async () => {
  const model = shiftedChern(1, [0, 0]);
  const [level, step, temperature] = [1.8, 0.02, 100];
  const settings = { mesh: 1400, temperature };
  const { charge } = await hallConductivity(model, {
    ...settings,
    fermi: [level - step, level, level + step],
  });
  const [below, sigma, above] = charge.value.map((tensor) => tensor[0][1]);
  const { nernst, thermalHall } = await thermoelectricHall(model, { ...settings, fermi: level });
  const mott = (-(Math.PI ** 2 / 3) * K_B * temperature * (above - below)) / (2 * step);
  expect(Math.abs(mott)).toBeGreaterThan(1e-4);
  expect(nernst.charge.value[0][0][0][1] / mott).toBeCloseTo(1, 2);
  expect(thermalHall.value[0][0][0][1] / sigma).toBeCloseTo(1, 2);
  expect([nernst.charge.unit, thermalHall.unit]).toEqual(['e k_B/h', 'π² k_B² T/3h']);
});

test('a Chern insulator carries one quantum of heat and no Nernst current', async () => {
  const model = haldane(0.15, 0);
  const { charge } = await hallConductivity(model, { mesh: 60 });
  const { nernst, thermalHall } = await thermoelectricHall(model, {
    temperature: [10, 200],
    tolerance: 1e-6,
  });
  expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(1, 8);
  for (const [[heat], [charged]] of [0, 1].map((index) => [
    thermalHall.value[index],
    nernst.charge.value[index],
  ])) {
    expect(heat[0][1]).toBeCloseTo(charge.value[0][0][1], 6);
    expect(charged[0][1]).toBeCloseTo(0, 8);
  }
});

test('every component is the moment of the conductivity at T = 0, in SI units', async () => {
  const model = randomModel(3, 5);
  const settings = { mesh: 4, broadening: 0.3 };
  const [temperatures, levels] = [
    [2000, 900],
    [0.4, -0.7],
  ];
  const step = 5e-4;
  const energies = Array.from({ length: 16_001 }, (_, i) => (i - 8000) * step);
  const cold = await hallConductivity(model, { ...settings, fermi: energies });
  const result = await thermoelectricHall(model, { ...settings, fermi: levels, temperature: temperatures });

  /** ∫ dε (ε − μ)^power (−∂f/∂ε) σ(ε), in eV^power S/m. */
  function moment(response, power, level, temperature) {
    const sums = [];
    energies.forEach((energy, i) => {
      const kT = K_B * temperature;
      const weight =
        (100 * step * (energy - level) ** power) / (4 * kT * Math.cosh((energy - level) / (2 * kT)) ** 2);
      cold[response].value[i].flat(2).forEach((sigma, c) => (sums[c] = (sums[c] ?? 0) + weight * sigma));
    });
    return sums;
  }
  // The sum over energies meets a step at every band, so it is good to about step / k_B T.
  function expectClose(found, exact) {
    expect(maxDifference(found.flat(2), exact) / Math.max(...exact.map(Math.abs))).toBeLessThan(7e-3);
  }
  temperatures.forEach((temperature, t) =>
    levels.forEach((level, l) => {
      for (const response of ['charge', 'spin', 'orbital']) {
        expectClose(
          result.nernst[response].value[t][l],
          moment(response, 1, level, temperature).map((x) => -x / temperature),
        );
      }
      expectClose(
        result.thermalHall.value[t][l],
        moment('charge', 2, level, temperature).map((x) => x / temperature),
      );
    }),
  );
  expect([result.nernst.spin.unit, result.thermalHall.unit]).toEqual(['(ħ/e) A/(m K)', 'W/(m K)']);
});

test.for([0, -5, NaN, [], [300, 0]])('refuses the temperature %o', async (temperature) => {
  await expect(thermoelectricHall(haldane(0.1, 0), { temperature })).rejects.toThrow(/temperature/);
});
