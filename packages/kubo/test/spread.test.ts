import { hallConductivity, transportCoefficients } from '@hall/kubo';
import { decodeModel, encodeModel, encodeTb, parseModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { crystals } from './crystals.js';

const hallSpread = { choices: ['outer window'], lowest: -1, step: 0.5, sizes: { charge: [10, 30, 20] } };
const model = { ...crystals.ferromagnet(), hallSpread };
const options = { mesh: 6, temperature: 1000, broadening: 0.1, responses: ['charge'] };
const barsOf = ({ modelError }) => modelError.map((tensor) => tensor[0][1]);

test("a model's spread is read at each level, for the components that symmetry allows", async () => {
  const { charge } = await hallConductivity(model, { ...options, fermi: [-3, -0.875, -0.5, 2] });
  barsOf(charge).forEach((bar, level) => expect(bar).toBeCloseTo([10, 15, 30, 20][level], 9));
  expect(charge.modelError[1][2]).toEqual([0, 0, 0]);
});

test('it counts for the Hall tensors of transport, and not for the dissipative ones', async () => {
  const { hall, longitudinal } = await transportCoefficients(model, { ...options, fermi: -0.5 });
  expect(barsOf(hall.charge)[0]).toBeCloseTo(30, 9);
  expect(longitudinal.modelError).toBeUndefined();
});

test('it is kept in a .hall file and beside a _tb.dat file', async () => {
  expect((await decodeModel(await encodeModel(model))).hallSpread).toEqual(hallSpread);
  expect((await parseModel(encodeTb(model, 'seed').files)).hallSpread).toEqual(hallSpread);
});
