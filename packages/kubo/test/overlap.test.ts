// Of a basis that is not orthogonal, only what needs no position matrix is given unasked.
import { chernNumbers, densityOfStates, hallConductivity, opticalConductivity } from '@hall/kubo';
import { buildModel, decodeModel, encodeModel, parseModel, supercell } from '@hall/wannier';
import { expect, test } from 'vitest';
import { overlapFiles, overlapInput } from '../../wannier/test/overlap-files.js';
import { CUBE, sourcesOf } from '../../wannier/test/support.js';

/** d·σ with d = (sin kx, sin ky, 1 + cos kx + cos ky), whose bands have the Chern numbers ±1. */
const hamiltonian = buildModel({
  lattice: CUBE,
  orbitals: [1, -1].map((energy) => ({ position: [0, 0, 0], energy })),
  hoppings: [0, 1].flatMap((axis) => {
    const cell = [1 - axis, axis, 0];
    return [
      { row: 0, column: 0, cell, value: 0.5 },
      { row: 1, column: 1, cell, value: -0.5 },
      { row: 0, column: 1, cell, value: axis ? -0.5 : { re: 0, im: -0.5 } },
      { row: 1, column: 0, cell, value: axis ? 0.5 : { re: 0, im: -0.5 } },
    ];
  }),
});
const overlap = buildModel({
  lattice: CUBE,
  orbitals: [0, 1].map(() => ({ position: [0, 0, 0], energy: 1 })),
  hoppings: [{ row: 0, column: 1, cell: [1, 0, 0], value: 0.15 }],
});
const input = overlapInput(hamiltonian, 'ATOM_POSITIONS\n1\nDirect\nH 0 0 0\nPROJECTORS\n2\nH s pz\n');
const model = await parseModel(sourcesOf({ ...overlapFiles({ hamiltonian, overlap }), 'wt.in': input }), {
  spinDegeneracy: 1,
});
const sum = { fermi: 0, mesh: 30, sheet: true };

test('responses are refused, also of a stored model and of a supercell', async () => {
  for (const one of [model, await decodeModel(await encodeModel(model)), supercell(model, [2, 1, 1])])
    await expect(hallConductivity(one, sum)).rejects.toThrow(/orbitals that overlap/);
  await expect(opticalConductivity(model, { ...sum, broadening: 0.1 })).rejects.toThrow(
    /orbitals that overlap/,
  );
});

test('a positive overlap changes neither the count of states in the gap nor the topology', async () => {
  const { electrons } = await densityOfStates(model, { fermi: 0, mesh: [6, 6, 1] });
  expect(electrons.value[0]).toBeCloseTo(1, 6);
  const [found, plain] = await Promise.all(
    [model, hamiltonian].map((one) => chernNumbers(one, { fermi: 0 })),
  );
  expect(found.planes[0].groups[0].chern).toBe(plain.planes[0].groups[0].chern);
  const xy = async (one) => (await hallConductivity(one, { ...sum, position: false })).charge!.value[0][0][1];
  const expected = await xy(hamiltonian);
  expect(Math.abs(expected)).toBeCloseTo(1, 4);
  expect(await xy(model)).toBeCloseTo(expected, 4);
});
