// Files as other versions of Wannier90, other programs and people write them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Vec3 } from '@hall/core';
import { encodeTb, parseModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { PACKED_ENDINGS, packedFolder } from '../../../tools/testing/pack.js';
import { parentModel } from './checkpoint-run.js';
import { codesOf, operatorGap, refusalOf, sourcesOf, vectorGap, wannierText } from './support.js';
import { appliedTb, centresText, projectionsAt, textRun } from './text-run.js';

const { run, files, read } = await textRun({});
const messageOf = async (attempt: Promise<unknown>) => (await refusalOf(attempt)).message;

describe.each(PACKED_ENDINGS)('files that end in %s', (ending) => {
  const checkpoint = Object.fromEntries(
    ['x.chk', 'x.eig', 'x.mmn', 'x.win'].map((name) => [name, files[name]]),
  );

  test('are found from their folder, their seed or any one of them', async () => {
    const expected = await parseModel(sourcesOf(checkpoint));
    const folder = await packedFolder({ ...checkpoint, 'x.wout': '' }, ending);
    for (const name of ['', 'x', 'x.chk', `x.mmn${ending}`, `x.wout${ending}`]) {
      const model = await readModel(join(folder, name));
      expect([model.name, model.hamiltonian, model.position]).toEqual([
        'x',
        expected.hamiltonian,
        expected.position,
      ]);
    }
  });

  test('give way to a plain twin, unless they are named', async () => {
    const folder = await packedFolder(
      { 'x_tb.dat': files['x_tb.dat'], 'x.win': `${run.win}fermi_energy 1` },
      ending,
    );
    writeFileSync(join(folder, 'x.win'), `${run.win}fermi_energy 2`);
    expect((await readModel(folder)).fermiEnergy).toBe(2);
    expect((await readModel(join(folder, `x.win${ending}`))).fermiEnergy).toBe(1);
  });
});

describe('a _tb.dat that ends after the Hamiltonian', () => {
  const endOf = (tb: string) => {
    const blocks = tb.split('\n\n');
    return `${blocks.slice(0, (blocks.length + 1) / 2).join('\n\n')}\n`;
  };
  const parent = parentModel();
  const text = wannierText(parent);
  const parse = (tb: string, beside: object = { 'x_centres.xyz': text.centres }) =>
    parseModel(sourcesOf({ 'x_tb.dat': tb, 'x.win': 'spinors = true', ...beside }));

  test('is a model without the anomalous position', async () => {
    const model = await parse(endOf(text.tb));
    expect(operatorGap(model.hamiltonian, parent.hamiltonian)).toBeLessThan(1e-7);
    expect(model.position).toBeUndefined();
    expect(await messageOf(parse(endOf(text.tb), {}))).toMatch(/centres of the functions are unknown/);
  });

  test('takes the position from _r.dat', async () => {
    const [model, whole] = [await parse(endOf(text.tb), { 'x_r.dat': text.r }), await parse(text.tb)];
    expect(model.centres.flat()).toEqual(whole.centres.flat().map((x) => expect.closeTo(x, 6)));
    expect(codesOf(model)).not.toContain('no-anomalous-position');
  });

  test('is cut short if Wannier90 or hall wrote it, as is one that ends anywhere else', async () => {
    const { length } = endOf(text.tb);
    const [own, ...beside] = encodeTb(parent, 'x').files.toReversed();
    const ownText = Buffer.from(
      await new Response(ReadableStream.from(own.stream())).arrayBuffer(),
    ).toString();
    const attempts = [
      () => parse(endOf(files['x_tb.dat'])),
      () => parseModel([...sourcesOf({ [own.name]: endOf(ownText) }), ...beside]),
      ...[-43, -3, 17, 300].map((offset) => () => parse(text.tb.slice(0, length + offset))),
    ];
    for (const attempt of attempts) expect(await messageOf(attempt())).toMatch(/x_tb.dat.*cut short/);
  });
});

describe('write_ndegen_applied', async () => {
  const KEYWORD = 'write_ndegen_applied = true\n';
  const wsvec = (text: string) =>
    text.replace('images', 'with use_ws_distance=.true.  write_ndegen_applied=.true.');
  const usual = await read('_tb.dat _wsvec.dat', 'transl_inv = true');
  const applied = { 'x_tb.dat': appliedTb(usual), 'x_wsvec.dat': wsvec(files['x_wsvec.dat']) };

  test.each([
    ['the header of _wsvec.dat', '', applied],
    ['the .win file', KEYWORD, { 'x_tb.dat': applied['x_tb.dat'] }],
  ])('in %s keeps the images from being applied twice', async (_, lines, changes) => {
    const model = await read('_tb.dat', lines, changes);
    expect(operatorGap(model.hamiltonian, usual.hamiltonian)).toBeLessThan(1e-7);
    expect(vectorGap(model.position!, usual.position!)).toBeLessThan(1e-7);
    expect(vectorGap(model.positionError!, usual.positionError!)).toBeLessThan(1e-7);
  });

  test('is not believed of a table that lacks the images', async () => {
    expect((await read('_tb.dat', KEYWORD)).hamiltonian).toEqual((await read('_tb.dat')).hamiltonian);
    expect(await messageOf(read('_tb.dat', '', { 'x_wsvec.dat': applied['x_wsvec.dat'] }))).toMatch(
      /x_wsvec.dat.* but x_tb.dat is not/,
    );
    const far = `${applied['x_wsvec.dat']}0 0 0 1 1\n1\n30 0 0\n`;
    expect(await messageOf(read('_tb.dat', '', { ...applied, 'x_wsvec.dat': far }))).toMatch(
      /x_tb.dat is not/,
    );
  });

  test('is refused where the images need mending', async () => {
    const shifted = run.win.replace(/(begin kpoints\n).*/, '$1 0.1666667 0.125 0.1666667');
    expect(await messageOf(read('_tb.dat', '', { ...applied, 'x.win': shifted }))).toMatch(/mesh without Γ/);
    // Wannier90 puts these functions, two cells out on a mesh of three, one cell below the origin.
    const far = await textRun({ cells: Array<Vec3>(4).fill([2, 0, 0]) });
    const tb = appliedTb(await far.read('_tb.dat', 'transl_inv = true\nuse_ws_distance = false'));
    const lines = KEYWORD + projectionsAt([2, 0, 0], [2.2, 0.15, 0.1]);
    expect(await messageOf(far.read('_tb.dat', lines, { 'x_tb.dat': tb }))).toMatch(/wrong branch/);
  });
});

test('the count of _centres.xyz may leave out the atoms, but no centre', async () => {
  const withLines = (lines: string) =>
    read('_hr.dat', '', { 'x_centres.xyz': centresText(run.centres) + lines });
  expect((await withLines('Ga 0 0 0\nAs 1 1 1\n')).centres).toEqual(run.centres);
  expect(await messageOf(withLines('Ga 0 0 0\nX 1 1 1\n'))).toMatch(/has 5 centres/);
  expect(await messageOf(withLines(centresText(run.centres)))).toMatch(/x_centres.xyz:7/);
});

describe('words after a value in the .win file', async () => {
  const withWin = (from: string | RegExp, to: string) =>
    read('_tb.dat', '', { 'x.win': `${run.win}fermi_energy = -1.5\n`.replace(from, to) });
  const plain = await withWin('', '');

  test.each([
    ['-1.5', '-1.5 eV'],
    ['-1.5', '-1.5, from the scf run'],
    ['-1.5', '-1.5 eV (0.11 Ry)'],
    ['num_wann = 4', 'num_wann = 4 functions'],
    ['spinors = true', 'spinors = .true. for SOC'],
    ['3 4 3', '3 4 3 (as in nscf)'],
    ['3 0.2 0', '3 0.2 0 ang'],
    ['3 0.2 0', '3 0.2 0 a1'],
    [/$/, 'translate_home_cell = F (no need)'],
    [/$/, 'begin kpoint_path\nG 0 0 0 X 0.5 0 0 first leg\nend kpoint_path'],
  ])('are passed over: %s as %j', async (from, to) => {
    const model = await withWin(from, to);
    expect({ ...model, path: undefined }).toEqual({ ...plain, path: undefined });
  });

  test.each([
    ['-1.5', '-1.5 Ry', /ignores the unit "Ry"/],
    ['-1.5', '-1.5 (in hartree)', /ignores the unit "hartree"/],
    ['3 0.2 0', '3 0.2 0 bohr', /ignores the unit "bohr"/],
    ['-1.5', '-1,5', /fermi_energy is/],
    ['-1.5', '-1.5 e-3', /fermi_energy is/],
    ['-1.5', '-1.5 + 0.2', /fermi_energy is/],
    ['-1.5', '-1.5 num_iter = 0', /fermi_energy is/],
    ['3 4 3', '3 4 3 1', /mp_grid is/],
    // Wannier90 would read true and up.
    [/$/, 'use_ws_distance = false at first', /use_ws_distance is/],
    ['spinors = true', 'spin = down and not up', /spin is/],
  ])('are refused if they may change it: %s as %j', async (from, to, message) =>
    expect(await messageOf(withWin(from, to))).toMatch(message),
  );
});
