// Inputs that would give a plausible wrong number if they passed in silence.
import type { Vec3 } from '@hall/core';
import { buildModel, parseModel } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import {
  CUBE,
  noteOf,
  relabelled,
  sourcesOf,
  TWO_ATOMS,
  twoAtomModel,
  vectorGap,
  wannierText,
} from './support.js';

const parse = (files: Record<string, string>, options = {}) => parseModel(sourcesOf(files), options);

/** Uncoupled p orbitals in a cube of 3 Å. */
function shellAt(position: Vec3, spinful = false) {
  const orbitals = ['pz', 'px', 'py'].map((character) => ({ position, character, energy: 1 }));
  const model = buildModel({ lattice: CUBE, orbitals, hoppings: [], spinful });
  return { model, ...wannierText(model) };
}

describe('a function that belongs to no image of its site', () => {
  const winOf = (projections: string) =>
    `begin atoms_frac\nB 0 0 0\nN 0.4 0.4 0.4\nend atoms_frac\nbegin projections\n${projections}\nend projections\n`;

  test.each<[Vec3, RegExp]>([
    [[0.49, 0, 0], /1.47 Å .* in another cell/],
    [[0.4, 0.4, 0.3], /0.30 Å from atom 2 \(N\)/],
  ])('gives no L at %j', async (position, reason) => {
    const model = await parse({ 'x_tb.dat': shellAt(position).tb, 'x.win': winOf('B: p') });
    expect(model.orbital).toBeUndefined();
    expect(noteOf(model, 'no-orbital-moment')!.message).toMatch(reason);
  });

  test('is not one in the middle of a bond', async () => {
    const { tb, model } = shellAt([0.2, 0.2, 0.2]);
    const read = await parse({ 'x_tb.dat': tb, 'x.win': winOf('B: p') }, { trust: ['orbital'] });
    expect(vectorGap(read.orbital!.components, model.orbital!.components)).toBeLessThan(1e-14);
  });

  test.each([
    ['interleaved', 'B: p', (i: number) => i],
    ['blocked', 'B: p(u)\nB: p(d)', (i: number) => (i >> 1) + 3 * (i % 2)],
  ])('keeps S of %s spins', async (spinOrder, projections, place) => {
    const model = relabelled(shellAt([0.5, 0, 0], true).model, place);
    const files = { 'x_tb.dat': wannierText(model).tb, 'x.win': `spinors = true\n${winOf(projections)}` };
    const read = await parse(files, { spinOrder });
    expect(read.orbital).toBeUndefined();
    expect(vectorGap(read.spin!.components, model.spin!.components)).toBe(0);
  });
});

describe('files of different runs are refused, and', () => {
  const text = wannierText(twoAtomModel());
  const other = wannierText(twoAtomModel({ positionMatrices: [] }));
  const win = `${text.cell}${TWO_ATOMS}`;
  const differ = (files: Record<string, string>) =>
    parse({ ...files, 'x.win': win }, { spinDegeneracy: 1 }).then(
      () => false,
      (error) => /is stale|other functions/.test(error.message) || error,
    );

  test('are found beside a _tb.dat, which is named as the one read', async () => {
    const files = { 'run/x_tb.dat': text.tb, 'run/x_hr.dat': text.hr, 'run/x_r.dat': text.r };
    expect(noteOf(await parse({ ...files, 'run/x.win': win }), 'files-read')!.message).toBe(
      'The model was read from x_tb.dat, x.win.',
    );
    expect(await differ(files)).toBe(false);
    const changed = text.hr.replace(/\d(\d{3}\n)$/, (all, rest) => `${(Number(all[0]) + 1) % 10}${rest}`);
    expect(await differ({ ...files, 'run/x_hr.dat': changed })).toBe(true);
    expect(await differ({ ...files, 'run/x_hr.dat': text.hr.slice(0, 900) })).toBe(true);
    expect(await differ({ 'x_tb.dat': text.tb, 'x_r.dat': text.r })).toBe(false);
    expect(await differ({ 'x_tb.dat': text.tb, 'x_r.dat': other.r })).toBe(true);
  });

  test('are found by their dates where they complete each other', async () => {
    const hr = text.hr.replace('today', 'on 31Jan2020 at 23:59:58');
    const withR = (date: string) => differ({ 'x_hr.dat': hr, 'x_r.dat': text.r.replace('today', date) });
    expect(await withR('on  1Feb2020 at 00:00:03')).toBe(false);
    expect(await withR('on 30Jan2020 at 23:59:58')).toBe(true);
  });
});

test('layers of a sheet have the same L whether or not they are a whole number of Å apart', () => {
  const momentOf = (height: number, upper: string[]) =>
    buildModel({
      lattice: [
        [3, 0],
        [0, 3],
      ],
      orbitals: [
        { position: [0, 0, 0], character: 'px' },
        ...upper.map((character) => ({ position: [0, 0, height], character })),
      ],
      hoppings: [],
    }).orbital!.components;
  for (const upper of [['py'], ['px', 'py'], ['sp-1']]) {
    expect(vectorGap(momentOf(3, upper), momentOf(3.3, upper))).toBe(0);
  }
});
