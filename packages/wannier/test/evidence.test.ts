// What the hoppings show where the files do not say it: the order of the spins, and the cell of an atom.
import { norm, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellsWithin } from '@hall/core/math';
import { buildModel, decodeModel, encodeModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { inBasis, parse, pShell, seedOf, spinorsAlong, texture, winOf } from './p-shell.js';
import { refusalOf, relabelled, wannierText } from './support.js';

test.each([3, 10])('an on-site spin-orbit coupling of %d eV does not hide the spins', async (coupling) => {
  const crystal = pShell({ coupling });
  const win = winOf('spinors = true\nnum_iter = 100', 'Bi: p');
  for (const written of [crystal, relabelled(crystal, (i) => (i >> 1) + 3 * (i % 2))]) {
    const { hr } = wannierText(written);
    const cell = `begin unit_cell_cart\n${crystal.lattice.map((row) => row.join(' ')).join('\n')}\nend unit_cell_cart`;
    for (const files of [seedOf(written, win), { 'x_hr.dat': hr, 'x.win': win + cell }]) {
      const model = await parse(files);
      for (const kind of ['spin', 'orbital'] as const)
        expect(maxDifference(texture(model, kind), texture(crystal, kind))).toBeLessThan(1e-5);
    }
  }
});

// prettier-ignore
const LATTICE = [[3, 0, 0], [0, 3.2, 0], [0, 0, 3.5]] as const;
const ORIGIN: Vec3 = [0, 0, 0];

function filesOf(site: Vec3, hoppings, listed: Vec3[]) {
  const orbitals = [ORIGIN, site].map((position, energy) => ({ position, energy }));
  return {
    'x_hr.dat': wannierText(buildModel({ lattice: LATTICE, orbitals, hoppings })).hr,
    'x.win':
      `begin unit_cell_cart\n${LATTICE.map((row) => row.join(' ')).join('\n')}\nend unit_cell_cart\n` +
      `begin projections\n${listed.map((one) => `f=${one}: s`).join('\n')}\nend projections`,
  };
}

test('sites in other cells or another order than the _hr.dat of another program are refused', async () => {
  const site: Vec3 = [0.5, 0.5, 0.4];
  const hoppings = cellsWithin(1).flatMap((cell) => {
    const length = norm(
      toCartesian(
        vec3((axis) => cell[axis] + site[axis]),
        LATTICE,
      ),
    );
    return length < 3.5 ? [{ row: 0, column: 1, cell, value: -8 / length ** 2 }] : [];
  });
  const right = await parse(filesOf(site, hoppings, [ORIGIN, site]));
  expect(maxDifference(right.centres[1], toCartesian(site, LATTICE))).toBeLessThan(1e-9);
  const wrong: Vec3[][] = [
    [ORIGIN, [-0.5, 0.5, 0.4]],
    [[0, 0, 1], site],
    [site, ORIGIN],
  ];
  for (const listed of wrong)
    expect((await refusalOf(parse(filesOf(site, hoppings, listed)))).message).toContain('in another cell');
});

test('a chain whose strong bond is the long one is read as it is', async () => {
  const site: Vec3 = [0.2, 0, 0];
  const hoppings = [
    { row: 0, column: 1, value: 0.2 },
    { row: 0, column: 1, cell: [-1, 0, 0], value: 1 },
  ];
  expect((await parse(filesOf(site, hoppings, [ORIGIN, site]))).centres[1][0]).toBeCloseTo(0.6, 9);
});

test.each([
  [1, 0, 0],
  [1, 2, 2],
  [0, 0, -1],
])('a stored spin along %d %d %d is turned, and only once', async (...axis) => {
  const crystal = pShell();
  const read = await parse(seedOf(crystal, winOf('spinors = true\nnum_iter = 0', 'Bi: p')));
  const stored = { ...read, hamiltonian: inBasis(crystal, spinorsAlong(axis as Vec3)).hamiltonian };
  const opened = await decodeModel(await encodeModel(stored));
  expect(maxDifference(texture(opened, 'spin'), texture(crystal, 'spin'))).toBeLessThan(1e-5);
  expect((await decodeModel(await encodeModel(opened))).spin).toEqual(opened.spin);
});
