// Cards that WannierTools reads without a word, though not as they were meant.
import { parseModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { sourcesOf, twoAtomModel, wannierText } from './support.js';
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
