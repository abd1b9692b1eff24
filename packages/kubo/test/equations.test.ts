import { hallConductivity } from '@hall/kubo';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { runners } from './backends.js';
import { randomModel } from './models.js';
import { flatTensors, referenceTensors } from './reference.js';

// The levels are unsorted, unevenly spaced and repeated, and two lie outside all bands.
const fermi = [0.3, -1.7, 50, 0.31, -50, 0.3, 1.2];

test.for([
  { size: 1, mesh: [4, 2, 2], temperature: 300, broadening: 0 },
  { size: 2, mesh: [2, 4, 6], temperature: 0, broadening: 0 },
  { size: 5, mesh: [3, 5, 2], temperature: 2000, broadening: 0.1 },
  { size: 7, mesh: [1, 3, 11], temperature: 0, broadening: 0.05 },
  { size: 12, mesh: [19, 2, 1], temperature: 100, broadening: 0 },
  { size: 131, mesh: [2, 1, 1], temperature: 300, broadening: 0.02 },
])('all 63 components follow the equations, for $size orbitals on $mesh', async ({ size, ...settings }) => {
  const model = randomModel(size, size);
  const [full, bare] = [true, false].map((position) =>
    referenceTensors(model, { ...settings, fermi, position }),
  );
  const tolerance = 1e-8 * Math.max(1, ...full.map(Math.abs));
  for (const runner of runners) {
    const options = { ...settings, fermi, runner };
    const both = await hallConductivity(model, { ...options, comparePosition: true });
    const alone = await hallConductivity(model, { ...options, position: false });
    expect(maxDifference(flatTensors(both), full)).toBeLessThan(tolerance);
    expect(maxDifference(flatTensors(both.withoutPosition), bare)).toBeLessThan(tolerance);
    expect(maxDifference(flatTensors(alone), bare)).toBeLessThan(tolerance);
  }
});

test.for(['charge', 'spin', 'orbital'])('%s alone is what it is among the others', async (name) => {
  const model = randomModel(1, 6);
  const all = await hallConductivity(model, { mesh: 4, fermi });
  const one = await hallConductivity(model, { mesh: 4, fermi, responses: [name] });
  expect(maxDifference(one[name].value, all[name].value)).toBeLessThan(1e-8);
  expect(['charge', 'spin', 'orbital'].filter((key) => key in one)).toEqual([name]);
});
