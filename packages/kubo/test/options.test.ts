import { InputError, OperatorBuilder } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { haldane, randomModel } from './models.js';

const model = randomModel(1, 4);
const settings = { mesh: 4, fermi: 0 };

test.for([
  [{ mesh: 0 }, /not a mesh/],
  [{ mesh: 2.5 }, /not a mesh/],
  [{ mesh: [4, 4] }, /not a mesh/],
  [{ fermi: undefined }, /no Fermi level/],
  [{ fermi: [] }, /Fermi levels/],
  [{ fermi: [0, NaN] }, /Fermi levels/],
  [{ temperature: -1 }, /temperature/],
  [{ broadening: NaN }, /broadening/],
  [{ responses: ['heat'] }, /no response "heat"/],
  [{ responses: [] }, /no response/],
  [{ threads: 0 }, /threads/],
  [{ backend: 'gpu' }, /back end/],
  [{ sheet: true }, /not a sheet/],
  [{ position: false, comparePosition: true }, /compare/],
  [{ memoryLimit: 1000 }, /memory/],
])('refuses %j', async ([options, message]) => {
  const error = await hallConductivity(model, { ...settings, ...options }).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('refuses a model that is not Hermitian, or lacks the matrices asked for', async () => {
  const hamiltonian = new OperatorBuilder(4).add([1, 0, 0], 0, 1, 1).build();
  await expect(hallConductivity({ ...model, hamiltonian }, settings)).rejects.toThrow(/not Hermitian/);
  await expect(hallConductivity({ ...model, centres: [[0, 0, 0]] }, settings)).rejects.toThrow(
    /does not fit/,
  );
  await expect(hallConductivity(haldane(0.1, 0), { mesh: 4, responses: ['spin'] })).rejects.toThrow(
    /no spin matrices/,
  );
  await expect(hallConductivity(haldane(0.1, 0), { mesh: [4, 4, 4] })).rejects.toThrow(/one k-point/);
});

test('gives the same bits on any number of threads', async () => {
  for (const backend of ['wasm', 'native']) {
    const options = { mesh: [31, 30, 20], fermi: [-1, 0, 0.01], temperature: 300, backend };
    const [one, ...others] = await Promise.all(
      [1, 2, 3].map((threads) => hallConductivity(model, { ...options, threads })),
    );
    expect(others.map((result) => result.settings.threads)).toEqual([2, 3]);
    for (const { charge, spin, orbital } of others)
      expect([charge, spin, orbital]).toEqual([one.charge, one.spin, one.orbital]);
  }
});

test('a model without spin counts twice, has no spin current, and says so', async () => {
  const once = await hallConductivity(model, settings);
  const spinless = { ...model, spin: undefined, spinDegeneracy: 2 };
  const twice = await hallConductivity(spinless, settings);
  expect(twice.orbital.value[0][2][0][1]).toBeCloseTo(2 * once.orbital.value[0][2][0][1], 8);
  expect(twice.notes.map((note) => note.code)).toContain('spin-degeneracy');
  const { spin } = await hallConductivity(spinless, { ...settings, responses: ['spin'] });
  expect(spin.value.flat(3)).toEqual(Array(27).fill(0));
});

test('states its settings and approximations', async () => {
  const onSite = { ...model, orbital: { ...model.orbital, source: 'on-site' } };
  const result = await hallConductivity(onSite, {
    mesh: [4, 4, 1],
    fermi: 0,
    position: false,
    temperature: 5,
    backend: 'wasm',
  });
  expect(result.settings).toMatchObject({
    position: false,
    backend: 'wasm',
    temperature: { unit: 'K', value: 5 },
  });
  expect(result.notes.map((note) => note.code)).toEqual([
    'no-anomalous-position',
    'on-site-orbital-moment',
    'unsampled-axis',
  ]);
  expect(result.timing.kPoints).toBe(16);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});
