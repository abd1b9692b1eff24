import { withoutUndefined } from '@hall/core';
import { buildModel, decodeModel, encodeModel, parseModel, supercell, symmetrizeModel } from '@hall/wannier';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codesOf, CUBE, operatorGap, refusalOf, sourceOf, twoAtomModel, vectorGap } from './support.js';
import { VERSION_1_MODEL } from './version-1-model.js';

const model = supercell(twoAtomModel({ spinful: true, fermiEnergy: 0.3, name: 'GaAs γ' }), [2, 1, 1]);
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

test('a model comes back bit for bit', async () => {
  expect(await decodeModel(await encodeModel(model))).toEqual(model);
});

test('with a resolution each element is within half a step, and the file is far smaller', async () => {
  const bytes = await encodeModel(model, { resolution: 1e-4 });
  const decoded = await decodeModel(bytes);
  expect(operatorGap(decoded.hamiltonian, model.hamiltonian)).toBeLessThanOrEqual(5e-5);
  expect(vectorGap(decoded.position!, model.position!)).toBeLessThanOrEqual(5e-5);
  expect(decoded.orbital).toEqual(model.orbital);
  expect(codesOf(decoded)).toContain('rounded');
  expect(bytes.length).toBeLessThan((await encodeModel(model)).length / 3);
  await refusalOf(encodeModel(model, { resolution: 0 }));
  await refusalOf(encodeModel(model, { resolution: 1e-20 }));
});

test('rounding that can move the bands by meV is refused', async () => {
  expect((await refusalOf(encodeModel(model, { resolution: 1e-3 }))).message).toMatch(/meV.*`resolution/);
});

test('a built model stays exact until it is rounded', async () => {
  const built = buildModel({
    lattice: CUBE,
    orbitals: [{ position: [0, 0, 0], character: 's' }],
    hoppings: [{ row: 0, column: 0, cell: [1, 0, 0], value: 1 }],
  });
  const kept = [
    built,
    supercell(built, [2, 1, 1]),
    (await symmetrizeModel(built)).model,
    await decodeModel(await encodeModel(built)),
  ];
  expect(kept.map(({ exact }) => exact)).toEqual([true, true, true, true]);
  expect(await decodeModel(await encodeModel(built, { resolution: 1e-8 }))).not.toHaveProperty('exact');
});

test.each(['version-1.hall', 'version-1-rounded.hall'])('%s opens whole', async (name) => {
  const decoded = await parseModel([sourceOf(name, fixture(name))]);
  const { hamiltonian, position, spin, orbital, notes, ...plain } = withoutUndefined({
    ...VERSION_1_MODEL,
    exact: undefined,
  });
  expect(decoded).toMatchObject({
    ...plain,
    spin: { source: spin!.source },
    orbital: { source: orbital!.source },
  });
  expect(decoded.exact).toBeUndefined();
  expect(decoded.notes[0]).toEqual(notes[0]);
  expect(operatorGap(decoded.hamiltonian, hamiltonian)).toBe(0);
  expect(vectorGap(decoded.position!, position!)).toBe(0);
  expect(vectorGap(decoded.spin!.components, spin!.components)).toBe(0);
  expect(vectorGap(decoded.orbital!.components, orbital!.components)).toBe(0);
});

test('a file that is cut or changed anywhere is refused, or else unharmed', async () => {
  const small = buildModel({ lattice: CUBE, orbitals: [{ position: [0, 0, 0], energy: 1 }], hoppings: [] });
  const bytes = await encodeModel(small);
  let harmless = 0;
  for (let at = 0; at < bytes.length; at++) {
    await refusalOf(decodeModel(bytes.subarray(0, at)));
    const outcome = await decodeModel(bytes.with(at, bytes[at] ^ 0x10)).catch((error) => error);
    if (outcome.name === 'InputError') continue;
    expect(outcome).toEqual(small);
    harmless++;
  }
  // gzip's header has six bytes that tell only the time and the system, and its last block has spare bits.
  expect(harmless).toBeLessThanOrEqual(7);
});

test('a newer version, too little memory and options that cannot apply are refused', async () => {
  const bytes = await encodeModel(model);
  expect((await refusalOf(decodeModel(bytes.with(8, 4)))).message).toMatch(/version 4.*Update hall/);
  expect((await refusalOf(decodeModel(bytes, { memoryLimit: 2 * bytes.length }))).message).toMatch(/memory/);
  const error = await refusalOf(parseModel([sourceOf('x.hall', bytes)], { spinOrder: 'blocked' }));
  expect(error.message).toMatch(/x.hall: `spinOrder`/);
});
