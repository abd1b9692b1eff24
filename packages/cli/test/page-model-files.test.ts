// How the page sorts the files that are dropped on it.
import { expect, test } from 'vitest';
import { missingWin, withAdded } from '../page/controls/model-files.js';

const filesOf = (names) => names.split(' ').map((name) => ({ name, isInput: name.startsWith('wt') }));

/** The listed, undecided and removed files, after so many drops. */
function after(...drops) {
  const { listed, undecided, removed } = drops.map(filesOf).reduce(withAdded, { listed: [], undecided: [] });
  return [listed, undecided, removed].map((files) => files.map(({ name }) => name).join(' '));
}

test.for([
  [
    ['a.win', 'INCAR', 'a_tb.dat', 'a_wsvec.dat'],
    ['a.win INCAR a_tb.dat a_wsvec.dat', '', ''],
  ],
  [
    ['a.win a_hr.dat', 'a.win.gz'],
    ['a_hr.dat a.win.gz', '', ''],
  ],
  [
    ['a.win a_hr.dat INCAR notes.txt', 'a_hr.dat.gz'],
    ['a_hr.dat.gz', 'a.win INCAR', ''],
  ],
  [
    ['a.win a_hr.dat', 'a_hr.dat', 'a_hr.dat'],
    ['a_hr.dat', 'a.win', ''],
  ],
  [
    ['a.win a_hr.dat', 'a_hr.dat', 'a.win'],
    ['a_hr.dat a.win', '', ''],
  ],
  [
    ['a.win a_tb.dat', 'a.chk a.eig'],
    ['a.chk a.eig', 'a.win a_tb.dat', ''],
  ],
  [
    ['a.win a_hr.dat a_r.dat', 'a.win a_hr.dat'],
    ['a.win a_hr.dat', 'a_r.dat', ''],
  ],
  [
    ['a.win a_hr.dat INCAR', 'b_hr.dat'],
    ['b_hr.dat', '', 'a.win a_hr.dat INCAR'],
  ],
  [
    ['a.win a_hr.dat', 'a.hall'],
    ['a.hall', '', 'a.win a_hr.dat'],
  ],
  [
    ['a.hall', 'a_hr.dat'],
    ['a_hr.dat', '', 'a.hall'],
  ],
  [
    ['a.win a_hr.dat', 'a.json'],
    ['a.json', '', 'a.win a_hr.dat'],
  ],
  // The inputs of WannierTools begin with wt here.
  [
    ['wt.in', 'hoppings', 'POSCAR'],
    ['wt.in hoppings POSCAR', '', ''],
  ],
  [
    ['a_hr.dat', 'wt.in'],
    ['a_hr.dat wt.in', '', ''],
  ],
  [
    ['wt.in hoppings', 'hoppings'],
    ['hoppings', 'wt.in', ''],
  ],
  [
    ['wt.in hoppings', 'wt.in-bands'],
    ['wt.in-bands', 'hoppings', ''],
  ],
  [
    ['wt.in hoppings', 'wt.in other.tar.gz'],
    ['wt.in other.tar.gz', '', 'hoppings'],
  ],
  [
    ['wt.in hoppings', 'a.win a_hr.dat'],
    ['a.win a_hr.dat', '', 'wt.in hoppings'],
  ],
  [
    ['a.win a_tb.dat', 'wt.in a_hr.dat'],
    ['wt.in a_hr.dat', '', 'a.win a_tb.dat'],
  ],
  [
    ['a.hall', 'wt.in'],
    ['wt.in', '', 'a.hall'],
  ],
])('after the drops %j, no file of a model is lost or kept without a word', ([drops, expected]) => {
  expect(after(...drops)).toEqual(expected);
});

test.for([
  ['Fe_hr.dat.gz', 'Fe.win'],
  ['Fe.chk Fe.eig', 'Fe.win'],
  ['wannier90.up_tb.dat', 'wannier90.up.win'],
  ['case_hr.datup', 'case.winup'],
  ['Fe_hr.dat Fe.win', undefined],
  ['Fe.hall', undefined],
  ['Fe.json', undefined],
  ['Fe_hr.dat wt.in', undefined],
])('%s lacks %s', ([names, win]) => {
  expect(missingWin(filesOf(names))).toBe(win);
});
