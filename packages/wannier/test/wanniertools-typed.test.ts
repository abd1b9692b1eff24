// Cards that WannierTools reads without a word, though not as they were meant.
import { norm, toCartesian, type Vec3 } from '@hall/core';
import { buildModel, parseModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { sourcesOf, twoAtomModel, vectorGap, wannierText } from './support.js';
import { inputText } from './wanniertools-files.js';

const model = twoAtomModel();
const read = (from: string | RegExp, to: string) =>
  parseModel(sourcesOf({ 'wt.in': inputText(model).replace(from, to), 'model.dat': wannierText(model).hr }));

test.for(['Crystal', 'crystal', 'Fractional'])('%s coordinates are reduced ones', async (word) => {
  expect(maxDifference((await read('Direct', word)).centres.flat(), model.centres.flat())).toBeLessThan(1e-9);
});

test('projectors in another order than the atoms are refused, and other labels are not', async () => {
  await expect(read(/Ga (s.*\n)As/, 'As $1Ga')).rejects.toThrow(/row 1 of PROJECTORS is for "As"/);
  expect((await read(/Ga (s.*\n)As/, 'Ga1 $1X')).orbital).toBeDefined();
});

test.for(['pz pz pz pz', 's s s s'])('the placeholders %s give no L', async (names) => {
  const { orbital, notes } = await read('As s pz px py', `As ${names}`);
  expect(orbital).toBeUndefined();
  expect(notes.map(({ message }) => message).join()).toMatch(/one name for all orbitals of atom 2/);
});

test('a repeated name among others is a further shell', async () => {
  expect((await read('As s pz px py', 'As s s s pz')).orbital).toBeDefined();
});

/** s and p orbitals of one atom, with Slater and Koster's hoppings. */
function spModel(order: readonly string[]) {
  const cells: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [0, 1, -1],
  ];
  const hoppings = cells.flatMap((cell) => {
    const bond = toCartesian(cell, model.lattice);
    const cosine = (name: string) => bond['xyz'.indexOf(name[1])] / norm(bond);
    const element = (a: string, b: string) => {
      if (a === 's') return b === 's' ? -0.6 : 0.7 * cosine(b);
      return b === 's' ? -0.7 * cosine(a) : 1.1 * cosine(a) * cosine(b) - 0.2 * Number(a === b);
    };
    return order.flatMap((a, row) => order.map((b, column) => ({ row, column, cell, value: element(a, b) })));
  });
  const orbitals = order.map((character) => ({ position: [0, 0, 0], character }));
  return buildModel({ lattice: model.lattice, orbitals, hoppings });
}

test.for([
  ['s pz px py', 'pz px py s'],
  ['s pz px py', 'px py pz s'],
  ['pz px py s', 's pz px py'],
])('the functions %s get L under their own names, and none as %s', async ([order, listed]) => {
  const built = spModel(order.split(' '));
  const named = (names: string) => {
    const cards = `ATOM_POSITIONS\n1\nDirect\nBi 0 0 0\nPROJECTORS\n4\nBi ${names}\n`;
    return parseModel(
      sourcesOf({ 'wt.in': inputText(built, { cards }), 'model.dat': wannierText(built).hr }),
    );
  };
  expect(vectorGap((await named(order)).orbital!.components, built.orbital!.components)).toBeLessThan(1e-12);
  const { orbital, notes } = await named(listed);
  expect(orbital).toBeUndefined();
  expect(notes.map(({ message }) => message).join()).toContain(`but of Bi: ${order.replaceAll(' ', ';')}.`);
});
