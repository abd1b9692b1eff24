// The keywords of a .win file that change postw90's numbers.
import type { Vec3 } from '@hall/core';
import { bands, decodeModel, encodeModel, encodeTb, parseModel, supercell } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { parentModel } from './checkpoint-run.js';
import { operatorGap, refusalOf } from './support.js';
import { textRun } from './text-run.js';

const ROUTES = ['_tb.dat', '.chk .eig .mmn'];
const SCISSORS = 'scissors_shift = 0.7\nnum_valence_bands = 2';
const { read } = await textRun({});

test.each<[string, Vec3]>([
  ['centred on Γ', [0, 0, 0]],
  ['shifted', [0.5, 0.5, 0.5]],
])(
  'scissors_shift raises the upper bands on a mesh that is %s, from either set of files',
  async (_, shift) => {
    const { read, run } = await textRun({ shift });
    const expected = bands(parentModel(), run.kPoints).value.map((levels) =>
      levels.map((E, n) => E + (n < 2 ? 0 : 0.7)),
    );
    const models = await Promise.all(
      ROUTES.map((endings) => read(endings, `${SCISSORS}\nuse_ws_distance = false`)),
    );
    for (const model of models)
      expect(maxDifference(bands(model, run.kPoints).value, expected)).toBeLessThan(1e-6);
    expect(operatorGap(models[0].hamiltonian, models[1].hamiltonian)).toBeLessThan(1e-6);
  },
);

test('scissors_shift does nothing without num_valence_bands, and what no model can do is refused', async () => {
  expect((await read('_tb.dat', 'scissors_shift = 1')).hamiltonian).toEqual(
    (await read('_tb.dat')).hamiltonian,
  );
  for (const endings of ROUTES) {
    const messageOf = async (lines: string) => (await refusalOf(read(endings, lines))).message;
    expect(await messageOf('scissors_shift = 1\nnum_valence_bands = 5')).toMatch(
      /x.win:\d+: num_valence_bands is 5/,
    );
    expect(await messageOf('berry = true\nberry_task = eval_shc\nshc_bandshift = true')).toMatch(
      /scissors_shift/,
    );
  }
});

test.each(ROUTES)('the frozen window of %s stays with the model wherever it goes', async (endings) => {
  const model = await read(endings, 'dis_froz_max = 1.5\nkubo_eigval_max = 2.5');
  const copies = [
    model,
    supercell(model, [2, 1, 1]),
    await decodeModel(await encodeModel(model)),
    await parseModel(encodeTb(model, 'y').files),
  ];
  for (const copy of copies) expect(copy).toMatchObject({ frozenMaximum: 1.5, opticalMaximum: 2.5 });
});
