// A Hall conductivity depends on no choice that Wannier90 or its user made: a centre's cell or branch, or the origin.
import { type BlochModel, toCartesian, type Vec3, vec3 } from '@hall/core';
import { minus, plus, scaled } from '@hall/core/math';
import { hallConductivity } from '@hall/kubo';
import { parseModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  maxDifference,
  needReferenceData,
  referencePath,
  seededRandom,
} from '../../../tools/testing/index.js';
import { asBinary, mixing, parentModel } from '../../wannier/test/checkpoint-run.js';
import { refusalOf, sourceOf } from '../../wannier/test/support.js';
import { centresText, projectionsAt, textRun } from '../../wannier/test/text-run.js';

/** σ_yz, σ_zx and σ_xy in S/cm. */
async function hallVector(model: BlochModel, mesh: number | Vec3 = [4, 4, 2]): Promise<number[]> {
  const options = { mesh, fermi: model.fermiEnergy ?? 0, symmetry: false, responses: ['charge'] };
  const [sigma] = (await hallConductivity({ ...model, positionError: undefined }, options)).charge!.value;
  return [sigma[1][2], sigma[2][0], sigma[0][1]];
}

const expectSame = async (model: BlochModel | Promise<BlochModel>, expected: number[], tolerance = 0.01) => {
  expect(maxDifference(await hallVector(await model), expected)).toBeLessThan(tolerance);
  expect((await model).notes.filter(({ level, concerns }) => level === 'warning' && !concerns)).toEqual([]);
};

describe('files of Wannier90', () => {
  const fixture = (name: string, without = '') => {
    const folder = new URL(`fixtures/${name}/`, import.meta.url);
    const names = readdirSync(folder).filter((file) => !without || !new RegExp(without).test(file));
    const sources = names.map((file) => sourceOf(file, readFileSync(new URL(file, folder))));
    return parseModel(sources, { spinDegeneracy: 1 });
  };

  test.each(['', 'xyz', 'wsvec', 'xyz|wsvec'])(
    'a slab with a centre on the wrong branch, without %j',
    async (files) => {
      const vector = await hallVector(await fixture('slab-centre-branch', files), [40, 40, 1]);
      expect(maxDifference(vector, [8.56, -7.07, 120.33])).toBeLessThan(0.01);
    },
  );

  test.each(['', 'xyz', 'wsvec'])('centres moved by translate_home_cell, without %j', async (files) => {
    const [, , xy] = await hallVector(await fixture('translate-home-cell', files), [40, 40, 1]);
    expect(xy).toBeCloseTo(172.07, 2);
  });

  test("transl_inv_full gives postw90 4's vector", async (context) => {
    needReferenceData(context);
    const model = await readModel(referencePath('../cases/transl-inv-full/Fe.chk'), { spinDegeneracy: 1 });
    expect(maxDifference(await hallVector(model, 10), [37.087, -44.411, -207.729])).toBeLessThan(0.03);
  });
});

describe('the cell of a centre', () => {
  const sites = [
    [0.1, 0.2, 0.1],
    [0.3, 0.35, 0.2],
  ];
  const parent = parentModel({ origin: sites[0] });
  const pure = { parent, functions: mixing(4, 0), mesh: [4, 4, 4] as Vec3 };
  const random = seededRandom(18);
  const randomCell = () => vec3(() => Math.round(1.4 * random()));

  test.each([1, 2])('changes nothing in any set of files, for seeded cells %i', async () => {
    const [first, second] = [randomCell(), randomCell()];
    const { read, run } = await textRun({ ...pure, cells: [first, first, second, second] });
    const expected = await hallVector(parent);
    const home = { 'x_centres.xyz': centresText(parent.centres) };
    const moved = projectionsAt(plus(sites[0], first), plus(sites[1], second));
    await expectSame(read('.chk .eig .mmn'), expected);
    await expectSame(read('_hr.dat _centres.xyz'), expected);
    await expectSame(read('_hr.dat _wsvec.dat', projectionsAt(...sites)), expected);
    await expectSame(read('_hr.dat _wsvec.dat', 'translate_home_cell = true', home), expected);
    await expectSame(read('_hr.dat', `${moved}translate_home_cell = true`, home), expected);
    expect(maxDifference(run.centres, parent.centres)).toBeGreaterThan(1);
  });

  test('is asked for where nothing settles it, or the hoppings deny it', async () => {
    const { read } = await textRun({ ...pure, cells: [0, 0, 1, 1].map((n): Vec3 => [n, -n, 0]) });
    const home = { 'x_centres.xyz': centresText(parent.centres) };
    const messageOf = async (model) => (await refusalOf(model)).message;
    expect(await messageOf(read('_hr.dat', 'translate_home_cell = true', home))).toMatch(
      /x.win:\d+: .*_wsvec.dat/,
    );
    expect(await messageOf(read('_hr.dat', projectionsAt(...sites)))).toMatch(/another cell.*write_xyz/);
  });

  test('images or a mesh of another run are refused', async () => {
    const { read, files } = await textRun(pure);
    const other = await textRun({ ...pure, parent: parentModel({ apart: [-0.3, 0.4, 0.1] }) });
    const stale = { 'x_wsvec.dat': other.files['x_wsvec.dat'] };
    for (const endings of ['_tb.dat', '_hr.dat _centres.xyz'])
      expect((await refusalOf(read(endings, '', stale))).message).toMatch(
        /_wsvec.dat was made for other centres/,
      );
    const win = { 'x.win': files['x.win'].replace('4 4 4', '8 8 8') };
    expect((await refusalOf(read('_tb.dat', '', win))).message).toMatch(
      /x.win:4: mp_grid gives 8 8 8.*4 4 4/,
    );
  });
});

describe('the branch of a centre', () => {
  const lattice = [
    [3, 0, 0],
    [0, 3.5, 0],
    [0, 0, 14],
  ];
  const steps = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => vec3((a) => (a === axis ? sign : 0))));

  test.each([0.47, 0.5])('is mended for a slab at the height %f, with or without images', async (height) => {
    const sites = [[0.1, 0.2, height], plus([0.1, 0.2, height], [0.3, 0.2, 0.06])];
    const parent = parentModel({ lattice, axes: 2, origin: sites[0], apart: [0.3, 0.2, 0.06] });
    const { read } = await textRun({ parent, functions: mixing(4, 0), mesh: [4, 4, 1], steps });
    const expected = await hallVector(parent);
    await expectSame(read('_tb.dat _wsvec.dat _centres.xyz'), expected);
    await expectSame(read('_tb.dat _wsvec.dat'), expected);
    await expectSame(read('_hr.dat _r.dat', projectionsAt(...sites)), expected);
    await expectSame(read('_tb.dat', 'use_ws_distance = false'), expected);
  });

  test('is mended from the projections in a crystal, where it looks like another cell', async () => {
    const cube = [0, 1, 2].map((axis) => vec3((a) => (a === axis ? 0 : 2.7)));
    const diagonals = [...steps, [1, 1, 1], [-1, -1, -1]] as Vec3[];
    const sites = [[0.55, 0.5, 0.45], plus([0.55, 0.5, 0.45], [0.2, 0.25, 0.3])];
    const parent = parentModel({ lattice: cube, origin: sites[0], apart: [0.2, 0.25, 0.3] });
    const { read, run } = await textRun({
      parent,
      functions: mixing(4, 0),
      mesh: [4, 4, 4],
      steps: diagonals,
    });
    const expected = await hallVector(parent);
    await expectSame(read('_tb.dat _wsvec.dat', projectionsAt(...sites)), expected);
    await expectSame(read('_tb.dat _centres.xyz'), expected);
    expect((await refusalOf(read('_tb.dat _wsvec.dat'))).message).toMatch(/other centres/);
    // One step of the logarithm along (1, 1, 1) moves a centre by that diagonal of the cell.
    const jump = toCartesian([1, 1, 1], cube);
    const wrong = run.centres.flatMap((centre, n) => (n < 2 ? centre : minus(centre, jump)));
    const chk = { 'x.chk': asBinary(run.chk.with(-2, Float64Array.from(wrong))) };
    await expectSame(read('.eig', projectionsAt(...sites), chk), expected);
    // Without guiding_centres, _wsvec.dat is made for the wrong centres.
    const other = await textRun({
      parent: parentModel({ lattice: cube, origin: sites[0], apart: [-0.8, -0.75, -0.7] }),
      functions: mixing(4, 0),
      mesh: [4, 4, 4],
      steps: diagonals,
    });
    const misled = { 'x_wsvec.dat': other.files['x_wsvec.dat'] };
    await expectSame(read('_hr.dat', `num_iter = 0\n${projectionsAt(...sites)}`, misled), expected);
    // A branch that changes at a third of the k-points.
    const pulled = {
      'x_centres.xyz': centresText(run.centres.map((centre) => minus(centre, scaled(jump, 1 / 3)))),
    };
    expect((await refusalOf(read('_hr.dat', projectionsAt(...sites), pulled))).message).toMatch(
      /branch.*\.mmn/,
    );
  });
});

describe('the origin', () => {
  const random = seededRandom(5);
  const settingsAt = (origin: Vec3) => ({ parent: parentModel({ origin }), mesh: [4, 4, 4] as Vec3 });

  test.each([1, 2])('changes nothing in a checkpoint, for the seeded origin %i', async () => {
    const [here, there] = await Promise.all(
      [[0, 0, 0] as Vec3, vec3(() => 2 * random())].map((x) => textRun(settingsAt(x))),
    );
    await expectSame(there.read('.chk .eig .mmn'), await hallVector(await here.read('.chk .eig .mmn')), 1e-6);
  });

  test('is taken out of the position matrix of text files, here to a tenth of its effect', async () => {
    const lattice = [3, 3.5, 4].map((length, axis) => vec3((a) => (a === axis ? length : 0)));
    const steps = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => vec3((a) => (a === axis ? sign : 0))));
    const apart: Vec3 = [0.08, 0.06, 0.05];
    const runAt = (origin: Vec3) =>
      textRun({
        parent: parentModel({ lattice, origin, apart }),
        functions: mixing(4, Math.PI / 4),
        steps,
        mesh: [4, 4, 4],
      });
    const [here, there] = [await runAt(scaled(apart, -0.5)), await runAt([0.5, -0.4, 0.6])];
    const expected = await hallVector(await here.read('_tb.dat'));
    const asWritten = await hallVector(await there.read('_tb.dat', 'transl_inv = true'));
    await expectSame(there.read('_tb.dat'), expected, maxDifference(asWritten, expected) / 10);
    expect((await here.read('_tb.dat')).positionError).toBeUndefined();
    expect((await there.read('_tb.dat')).positionError).toHaveLength(3);
    // At b·τ = π/2 nothing is left to correct.
    const lost = await (await runAt(minus([1, 0, 0], scaled(apart, 0.5)))).read('_tb.dat');
    expect(lost.position).toBeUndefined();
    expect(lost.notes.map(({ message }) => message).join()).toMatch(/omitted.*4 4 4.*\.mmn/);
  });
});
