import { opticalConductivity as onRunner } from '@hall/kubo';
import { hallConductivity, opticalConductivity, transportCoefficients } from '@hall/kubo/node';
import { supercell } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { runners } from './backends.js';
import { haldane, randomModel } from './models.js';
import { referenceOptical } from './reference.js';

/** [frequency][re, im][a][b], flat. */
const whole = ({ frequencies, symmetric, antisymmetric }) =>
  frequencies.value.flatMap((_, i) =>
    ['real', 'imaginary'].flatMap((part) =>
      symmetric[part].value[i].flat().map((value, c) => value + antisymmetric[part].value[i].flat()[c]),
    ),
  );

test.for([
  { size: 4, mesh: [3, 2, 4], temperature: 0, position: true },
  { size: 7, mesh: [2, 2, 2], temperature: 3000, position: false },
  { size: 130, mesh: [1, 1, 1], temperature: 300, position: true },
])('follows Eq. 18, for $size orbitals', async ({ size, ...rest }) => {
  const model = randomModel(size, size);
  const settings = {
    ...rest,
    fermi: 0.3,
    broadening: 0.07,
    frequencies: [2.5, 0, 0.4, 9, 0.4, 1.1],
    symmetry: false,
  };
  const exact = referenceOptical(model, settings);
  for (const runner of size > 100 ? runners.slice(0, 2) : runners) {
    const found = whole(await onRunner(model, { ...settings, runner }));
    expect(maxDifference(found, exact) / Math.max(...exact)).toBeLessThan(1e-8);
  }
});

test('at ω = 0 it is the static Hall conductivity and the interband part of the longitudinal one', async () => {
  const model = randomModel(8, 6);
  const settings = { mesh: 4, fermi: 0.2, temperature: 500, broadening: 0.1, position: false };
  const { symmetric, antisymmetric } = await opticalConductivity(model, { ...settings, frequencies: 0 });
  const { charge } = await hallConductivity(model, settings);
  const [all, boltzmann] = await Promise.all(
    [true, false].map(async (interband) =>
      (await transportCoefficients(model, { ...settings, interband })).longitudinal.value.flat(2),
    ),
  );
  expect(maxDifference(antisymmetric.real.value, charge.value)).toBeLessThan(1e-7);
  expect(
    maxDifference(
      symmetric.real.value.flat(2),
      all.map((x, c) => x - boltzmann[c]),
    ),
  ).toBeLessThan(1e-6);
});

test('the optical Hall conductance of a Chern insulator tends to its quantum as ω²', async () => {
  const { antisymmetric } = await opticalConductivity(haldane(0.15, 0), {
    mesh: 60,
    broadening: 1e-7,
    frequencies: [0.01, 0.02],
  });
  const [first, second] = antisymmetric.real.value.map((tensor) => Math.abs(tensor[0][1]) - 1);
  expect(Math.abs(first)).toBeLessThan(1e-4);
  expect(second / first).toBeCloseTo(4, 2);
});

test.for(['lorentzian', 'gaussian'])('graphene absorbs e²/4ħ, with %s lines', async (lineShape) => {
  const options = { mesh: 1200, frequencies: 0.2, broadening: 0.02, lineShape };
  const { value, unit } = (await opticalConductivity({ ...haldane(0, 0), spinDegeneracy: 2 }, options))
    .symmetric.real;
  expect(unit).toBe('e²/h');
  expect(Math.abs(value[0][0][0] / (Math.PI / 2) - 1)).toBeLessThan(0.015);
});

test('folding, which makes bands degenerate, changes nothing', async () => {
  const model = haldane(0.1, 0.3);
  const settings = { fermi: 0.9, frequencies: [0.5, 2, 3], lineShape: 'gaussian', broadening: 0.3 };
  const plain = await opticalConductivity(model, { ...settings, mesh: 12 });
  const folded = await opticalConductivity(supercell(model, [2, 2, 1]), { ...settings, mesh: 6 });
  expect(maxDifference(whole(folded), whole(plain))).toBeLessThan(1e-9);
});

test('bands above the highest energy take no part', async () => {
  // The bands are ±E, so the transition at ω ends at ω/2.
  const settings = { mesh: 90, frequencies: [1, 4], lineShape: 'gaussian' };
  const absorbed = async (highestEnergy) =>
    (await opticalConductivity(haldane(0, 0), { ...settings, highestEnergy })).symmetric.real.value.map(
      (sigma) => sigma[0][0],
    );
  const [all, cut] = [await absorbed(undefined), await absorbed(1.2)];
  expect(all[1]).toBeGreaterThan(0.01);
  expect(maxDifference(cut, [all[0], 0])).toBeLessThan(1e-10);
});

test.for([
  [{ broadening: 0 }, /broadening/],
  [{ frequencies: [-1] }, /frequencies/],
  [{ frequencies: [] }, /frequencies/],
  [{ fermi: [0, 1] }, /`fermi`.*a number in eV/],
  [{ lineShape: 'gauss' }, /lorentzian or gaussian/],
  [{ highestEnergy: -1 }, /highest energy/],
  [{ responses: ['spin'] }, /no option/],
])('refuses %o', async ([options, message]) => {
  await expect(opticalConductivity(haldane(0.1, 0), options)).rejects.toThrow(message);
});
