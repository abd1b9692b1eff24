import { forEachTerm, InputError, OperatorBuilder } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { haldane, randomModel } from './models.js';

const model = randomModel(1, 4);
const settings = { mesh: 4, fermi: 0 };

test.for([
  [{ mesh: 0 }, /`mesh` cannot/],
  [{ mesh: 2.5 }, /`mesh` cannot/],
  [{ mesh: [4, 4] }, /`mesh` cannot/],
  [{ fermi: undefined }, /no Fermi level/],
  [{ fermi: [] }, /`fermi` cannot/],
  [{ fermi: [0, NaN] }, /`fermi` cannot/],
  [{ temperature: -1 }, /temperature/],
  [{ broadening: NaN }, /broadening/],
  [{ responses: ['heat'] }, /"heat".*charge, spin, orbital/],
  [{ responses: [] }, /`responses` cannot/],
  [{ temprature: 300 }, /no option "temprature"/],
  [{ relative: true }, /no Fermi level/],
  [{ tolerance: 0 }, /tolerance/],
  [{ tolerance: 5 }, /0.01 is 1%/],
  [{ maxPoints: 100 }, /fixed mesh/],
  [{ tolerance: 0.1, maxPoints: 10 }, /starting mesh/],
  [{ symmetryTolerance: -1 }, /`symmetryTolerance`/],
  [{ threads: 0 }, /threads/],
  [{ backend: 'gpu' }, /auto, wasm or native/],
  [{ sheet: true }, /not a sheet/],
  [{ position: false, comparePosition: true }, /compare/],
  [{ memoryLimit: 1000 }, /memory/],
])('refuses %j', async ([options, message]) => {
  const error = await hallConductivity(model, { ...settings, ...options }).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.for([
  ['a missing partner', (terms) => terms.add([1, 0, 0], 3, 1, 1e-5)],
  ['a partner in the wrong cell', (terms) => terms.add([1, 0, 0], 1, 3, 1).add([1, 0, 0], 3, 1, 1)],
  ['a partner of the wrong phase', (terms) => terms.add([0, 0, 0], 1, 3, 0, 1).add([0, 0, 0], 3, 1, 0, 1)],
  ['a complex energy', (terms) => terms.add([0, 0, 0], 2, 2, 0, 1e-5)],
])('%s is found among few terms as among many', async ([, damage]) => {
  for (const size of [4, 60]) {
    const sound = () => new OperatorBuilder(size).add([1, 0, 0], 0, 1, 1, 2).add([-1, 0, 0], 1, 0, 1, -2);
    const { lattice, dimensions, spinDegeneracy } = model;
    const rest = { lattice, dimensions, spinDegeneracy, notes: [], centres: Array(size).fill([0, 0, 0]) };
    const sum = (terms) =>
      hallConductivity({ ...rest, hamiltonian: terms.build() }, { mesh: 2, fermi: 0.5, symmetry: false });
    await expect(sum(sound())).resolves.toHaveProperty('charge');
    await expect(sum(damage(sound()))).rejects.toThrow(/not Hermitian/);
  }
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
  expect(result.notes.map((note) => note.code)).toEqual(['no-anomalous-position', 'on-site-orbital-moment']);
  // The model has hops along the third axis, so a mesh of 4 × 4 × 2 adds to the error.
  expect(result.timing.kPoints).toBe(16 + 32);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test('refuses operators that the kernels could not read safely', async () => {
  const [x, y, z] = model.spin.components;
  for (const components of [
    [x, y],
    [x, y, { ...z, elements: [...z.elements, -9] }],
    [x, y, { ...z, values: z.values.slice(2) }],
  ]) {
    await expect(hallConductivity({ ...model, spin: { components } }, settings)).rejects.toThrow(
      /not a real-space operator/,
    );
  }
});

test('counts levels from the Fermi energy on request, and warns of levels far from all bands', async () => {
  const shifted = await hallConductivity(
    { ...model, fermiEnergy: 0.3 },
    { mesh: 4, fermi: [-0.1, 0], relative: true, backend: 'wasm' },
  );
  expect([shifted.fermi, shifted.notes]).toEqual([[0.2, 0.3], []]);
  const { notes } = await hallConductivity(model, { mesh: 4, fermi: [-40, 40], backend: 'wasm' });
  expect(notes).toMatchObject([{ code: 'levels-outside-bands', level: 'warning' }]);
});

test('takes a slab with a faint hop across its vacuum for a sheet, but not a wire', async () => {
  const layer = { ...haldane(0.15, 0.2), dimensions: 3 };
  const builder = new OperatorBuilder(2).add([0, 0, 1], 0, 1, 2e-4).add([0, 0, -1], 1, 0, 2e-4);
  forEachTerm(layer.hamiltonian, (...term) => builder.add(...term));
  const { charge } = await hallConductivity(
    { ...layer, hamiltonian: builder.build() },
    { mesh: 60, sheet: true },
  );
  expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(1, 8);
  const wire = new OperatorBuilder(2).add([1, 0, 0], 0, 0, 1).add([-1, 0, 0], 0, 0, 1).build();
  await expect(hallConductivity({ ...layer, hamiltonian: wire }, { mesh: 4, sheet: true })).rejects.toThrow(
    /not a sheet/,
  );
});
