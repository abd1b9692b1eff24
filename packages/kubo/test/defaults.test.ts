import { hallConductivity, opticalConductivity, thermoelectricHall } from '@hall/kubo/node';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { checkpointOf, keywords, runPostw90, whyNoPostw90 } from '../../../tools/testing/postw90.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { haldane } from './models.js';

test('an orbital response without a position matrix is given only on request', async () => {
  const model = { ...(await wannier90Model('Cu')), position: undefined };
  const options = { mesh: 4, threads: 1, symmetry: false };
  const found = await hallConductivity(model, options);
  expect([found.orbital, found.settings.responses]).toEqual([undefined, ['charge', 'spin']]);
  expect(found.notes.find(({ code }) => code === 'orbital-withheld').message).toMatch(/`position: false/);
  for (const compute of [hallConductivity, thermoelectricHall])
    await expect(compute(model, { ...options, responses: ['orbital'] })).rejects.toThrow(/`position: false/);
  const asked = await hallConductivity(model, { ...options, position: false });
  expect(asked.orbital.value).toEqual(
    (await hallConductivity({ ...model, exact: true }, options)).orbital.value,
  );
});

test('an optical sum ends just above the frozen window, unless another end is named', async () => {
  // The bands are mirror images, so light of 4 eV lifts electrons to 2 eV.
  const absorbs = async (fields, options) => {
    const settings = { mesh: 60, frequencies: [1.5, 4], lineShape: 'gaussian', threads: 1, ...options };
    const { symmetric } = await opticalConductivity({ ...haldane(0.05, 0), ...fields }, settings);
    return symmetric.real.value.map((sigma) => sigma[0][0] > 1e-9);
  };
  const cut = await opticalConductivity(
    { ...haldane(0.05, 0), frozenMaximum: 0.5 },
    { mesh: 60, frequencies: 4, threads: 1 },
  );
  const whole = await opticalConductivity(haldane(0.05, 0), { mesh: 60, frequencies: 4, threads: 1 });
  const lost = whole.symmetric.real.value[0][0][0] - cut.symmetric.real.value[0][0][0];
  expect(cut.symmetric.real.modelError[0][0][0] / lost).toBeCloseTo(1.5, 0);
  expect(await absorbs({})).toEqual([true, true]);
  expect(await absorbs({ frozenMaximum: 0.5 })).toEqual([true, false]);
  expect(await absorbs({ frozenMaximum: 0.5, opticalMaximum: 2.5 })).toEqual([true, true]);
  expect(await absorbs({ frozenMaximum: 0.5 }, { highestEnergy: 1000 })).toEqual([true, true]);
});

test("by default it is postw90's", async ({ skip }) => {
  skip(whyNoPostw90() !== undefined, whyNoPostw90());
  const settings = keywords({
    ...{
      berry: true,
      berry_task: 'kubo',
      berry_kmesh: 4,
      kubo_adpt_smr: false,
      kubo_smr_fixed_en_width: 0.5,
    },
    ...{ kubo_freq_min: 2, kubo_freq_max: 22, kubo_freq_step: 5 },
  });
  const [rows] = runPostw90('Fe-small', settings, ['-kubo_S_xx.dat']).tables;
  const model = await readModel(checkpointOf('Fe-small'), { positionFormula: 'plain' });
  const options = {
    mesh: 4,
    broadening: 0.5,
    lineShape: 'gaussian',
    frequencies: rows.map(([energy]) => energy),
    symmetry: false,
  };
  const { real, imaginary } = (await opticalConductivity(model, options)).symmetric;
  rows.forEach(([, re, im], row) => {
    expect(Math.hypot(real.value[row][0][0] - re, imaginary.value[row][0][0] - im)).toBeLessThan(
      1e-4 * Math.hypot(re, im),
    );
  });
});
