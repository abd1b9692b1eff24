import * as kubo from '@hall/kubo/node';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { crystals } from './crystals.js';
import { semiconductor } from './models.js';

const levels = { fermi: [-0.6, 0.37], temperature: 1000 };

/** The options of each function, and the quantities in its result. */
const RESPONSES = {
  thermoelectricHall: [
    { ...levels, broadening: 0.05 },
    ({ nernst, thermalHall }) => [...Object.values(nernst), thermalHall],
  ],
  transportCoefficients: [
    { ...levels, broadening: 0.2 },
    ({ longitudinal, timeOdd, hall }) => [longitudinal, ...Object.values(timeOdd), ...Object.values(hall)],
  ],
  opticalConductivity: [
    { fermi: 0.37, frequencies: [0.3, 1, 2], broadening: 0.2 },
    ({ symmetric, antisymmetric }) => [...Object.values(symmetric), ...Object.values(antisymmetric)],
  ],
  densityOfStates: [
    levels,
    ({ dos, electrons, spinDos, spinElectrons }) => [dos, electrons, spinDos, spinElectrons],
  ],
};

describe.each(Object.entries(RESPONSES))('%s', (name, [options, quantities]) => {
  test.for([
    ['cubic', "m-3m1'"],
    ['ferromagnet along 111', "-3m'"],
    ['noncollinear', "-3m'"],
    ['buckled sheet', "-3m1'"],
  ])('of the %s is reduced by %s to the same values', async ([crystal, group]) => {
    const model = crystals[crystal]();
    const reduced = await kubo[name](model, { ...options, mesh: 6 });
    const full = await kubo[name](model, { ...options, mesh: 6, symmetry: false });
    const [found, exact] = [reduced, full].map((result) => quantities(result).map(({ value }) => value));
    // The energies alone have twice the symmetry of the buckled sheet.
    expect([group, name === 'densityOfStates' && "6/mmm1'"]).toContain(reduced.symmetry.group);
    expect(reduced.timing.kPoints).toBeLessThan(full.timing.kPoints / 4);
    expect(maxDifference(found, exact) / Math.max(...exact.flat(6).map(Math.abs))).toBeLessThan(1e-10);
  });

  test('has errors that cover the distance to a dense mesh, and the same bits on two threads', async () => {
    const model = crystals['square sheet']();
    const [coarse, dense, threaded] = [
      await kubo[name](model, { ...options, mesh: 14, threads: 1 }),
      await kubo[name](model, { ...options, mesh: 300 }),
      await kubo[name](model, { ...options, mesh: 14, threads: 2 }),
    ].map(quantities);
    expect(threaded).toEqual(coarse);
    coarse.forEach(({ value, error }, i) => {
      const bar = Math.max(...error.flat(5));
      expect(maxDifference(value, dense[i].value)).toBeLessThanOrEqual(2 * bar);
      expect(bar).toBeLessThan(300 * maxDifference(value, dense[i].value));
    });
  });
});

test('a band that is metallic only in a small pocket lowers the symmetry too', async () => {
  const options = { fermi: 1.15, broadening: 0.025, mesh: 24 };
  const [reduced, full] = [true, false].map((symmetry) =>
    kubo.transportCoefficients(semiconductor(0.5), { ...options, symmetry }),
  );
  expect((await reduced).symmetry.group).toBe("4/mmm1'");
  expect(maxDifference((await reduced).longitudinal.value, (await full).longitudinal.value)).toBeLessThan(
    1e-8,
  );
});
