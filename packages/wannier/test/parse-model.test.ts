import { gzipSync } from 'node:zlib';
import { BOHR, type Vec3 } from '@hall/core';
import { buildModel, parseModel } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  codesOf,
  CUBE,
  noteOf,
  operatorGap,
  refusalOf,
  relabelled,
  sourceOf,
  sourcesOf,
  TWO_ATOMS,
  twoAtomModel,
  uncoupledHr,
  vectorGap,
  wannierText,
} from './support.js';

const original = twoAtomModel();
const text = wannierText(original);
const win = `num_wann = 8\n${text.cell}${TWO_ATOMS}`;
const parse = (files: Record<string, string | Uint8Array>, options = {}) =>
  parseModel(sourcesOf(files), options);

/** The text with one line, counted from 1, changed. */
const edited = (content: string, line: number, change: (old: string) => string) =>
  content
    .split('\n')
    .map((old, index) => (index + 1 === line ? change(old) : old))
    .join('\n');

describe('each set of files gives the model back', () => {
  test.each([
    ['_tb.dat', { 'x_tb.dat': text.tb }, 1e-7],
    ['_hr.dat and _r.dat', { 'x_hr.dat': text.hr, 'x_r.dat': text.r }, 1e-6],
    [
      'gzip, CRLF and a byte-order mark',
      { 'x_tb.dat.gz': gzipSync(`\ufeff${text.tb.replaceAll('\n', '\r\n')}`) },
      1e-7,
    ],
    [
      'D exponents and a blank comment',
      { 'x_tb.dat': edited(text.tb.replaceAll('E', 'D'), 1, () => '') },
      1e-7,
    ],
    [
      'free format',
      { 'x_hr.dat': text.hr.replace(/ +/g, '\t').trimEnd(), 'x_r.dat': text.r.replace(/ +/g, ' ') },
      1e-6,
    ],
  ])('%s', async (_, files, tolerance) => {
    const model = await parse({ ...files, 'x.win': win, 'x_wsvec.dat': text.wsvec });
    expect(operatorGap(model.hamiltonian, original.hamiltonian)).toBeLessThan(tolerance);
    expect(vectorGap(model.position!, original.position!)).toBeLessThan(tolerance);
    expect(maxDifference(model.centres, original.centres)).toBeLessThan(tolerance);
    expect(vectorGap(model.orbital!.components, original.orbital!.components)).toBeLessThan(1e-14);
    expect(model).toMatchObject({ name: 'x', spinDegeneracy: 1, lattice: original.lattice });
    expect(model.spin).toBeUndefined();
    expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
  });

  test('_hr.dat takes centres from a file, the option or the projections, and says what is missing', async () => {
    const files = { 'x_hr.dat': text.hr, 'x.win': win };
    const models = [
      await parse({ ...files, 'x_centres.xyz': text.centres }),
      await parse(files, { centres: original.centres }),
      await parse(files),
    ];
    for (const model of models) {
      expect(maxDifference(model.centres, original.centres)).toBeLessThan(1e-6);
      expect(model.position).toBeUndefined();
      expect(codesOf(model)).toEqual(expect.arrayContaining(['no-anomalous-position', 'wsvec-missing']));
    }
    expect(models.map((model) => codesOf(model).includes('centres-from-projections'))).toEqual([
      false,
      false,
      true,
    ]);
  });

  test.each([15, 16, 30, 31])('with %i weights, which may fill their last line', async (count) => {
    const cells = Array.from({ length: count }, (_, i) => i - 7);
    const weights = '    1'.repeat(count).replace(/(.{75})(?!$)/g, '$1\n');
    const lines = cells.map((cell) => `${cell} 0 0 1 1 ${Math.abs(cell) === 7 ? 0.5 : 0} 0`);
    const hr = `title\n1\n${count}\n${weights}\n${lines.join('\n')}\n`;
    const { hamiltonian } = await parse({ 'x_hr.dat': hr }, { lattice: CUBE, centres: [[0, 0, 0]] });
    expect([...hamiltonian.cells]).toEqual([-7, 0, 0, 7, 0, 0]);
  });

  test('functions of one atom in different cells are joined through R ≠ 0', async () => {
    const shift = (i: number): Vec3 => (i === 2 ? [1, 0, -1] : i === 7 ? [0, 2, 0] : [0, 0, 0]);
    const moved = relabelled(original, (i) => i, shift);
    const model = await parse({ 'x_tb.dat': wannierText(moved).tb, 'x.win': win });
    expect(vectorGap(model.orbital!.components, moved.orbital!.components)).toBeLessThan(1e-14);
    expect(codesOf(model)).not.toContain('functions-drifted');
  });

  test('a position matrix that is not Hermitian is made so, with the change reported', async () => {
    const r = edited(
      text.r,
      5,
      (line) =>
        line.slice(0, 25) + (Number(line.slice(25, 37)) + 0.08).toFixed(6).padStart(12) + line.slice(37),
    );
    const model = await parse({ 'x_hr.dat': text.hr, 'x_r.dat': r, 'x.win': win });
    expect(vectorGap(model.position!, original.position!)).toBeCloseTo(0.04, 5);
    expect(noteOf(model, 'position-hermitised')!.message).toContain('0.040 Å');
    expect(noteOf(model, 'position-hermitised')!.level).toBe('info');
  });

  test('a position matrix that is far from Hermitian is refused', async () => {
    const r = edited(
      text.r,
      5,
      (line) =>
        line.slice(0, 25) + (Number(line.slice(25, 37)) + 1.2).toFixed(6).padStart(12) + line.slice(37),
    );
    const error = await refusalOf(parse({ 'x_hr.dat': text.hr, 'x_r.dat': r, 'x.win': win }));
    expect(error.message).toMatch(/x_r.dat: .*0.60 Å/);
  });
});

describe('the .win file', () => {
  test('is read in all its spellings, with a unit for each block', async () => {
    const model = await parse({
      'x_hr.dat': uncoupledHr(2),
      'x.win': `NUM_WANN : 2 ! two
        # fermi_energy = 1
        Fermi_Energy   -1.25d1
        mp_grid=4, 4, 1
        Begin Unit_Cell_Cart
        Bohr
        4 0 0
        0 4.0d0 0 # comment
        0,0,10
        END unit_cell_cart
        begin atoms_cart
        Ang
        Mo ${BOHR} 0 0
        end_atoms_cart
        begin projections
        bohr
        c= 0, 2, 0 : s
        MO : dz2
        end projections
        begin kpoint_path
        G 0 0 0 M' 0.5 0 0
        end kpoint_path`,
    });
    expect(model.fermiEnergy).toBe(-12.5);
    expect(
      maxDifference(model.centres, [
        [0, 2 * BOHR, 0],
        [BOHR, 0, 0],
      ]),
    ).toBeLessThan(1e-14);
    expect(maxDifference(model.atoms![0].position, [0.25, 0, 0])).toBeLessThan(1e-14);
    expect(model.path).toEqual([{ from: { label: 'G', k: [0, 0, 0] }, to: { label: "M'", k: [0.5, 0, 0] } }]);
    expect(codesOf(model)).toContain('home-cell-only');
  });

  test('marks a slab, and keeps images off where the mesh does not fit or the user says so', async () => {
    const slab = await parse({ 'x_tb.dat': text.tb, 'x.win': `${win}mp_grid 4 4 1` });
    expect(slab.dimensions).toBe(3);
    expect(noteOf(slab, 'slab')!.message).toContain('`sheet');
    expect(noteOf(slab, 'wsvec-missing')!.message).toContain('stay in the cells of the file');
    expect(operatorGap(slab.hamiltonian, original.hamiltonian)).toBeLessThan(1e-7);
    const off = await parse({ 'x_tb.dat': text.tb, 'x.win': `${win}use_ws_distance = .false.` });
    expect(codesOf(off)).toContain('wsvec-off');
  });
});

describe('bad input is refused with file and line', () => {
  const base = { 'x_hr.dat': text.hr, 'x_r.dat': text.r, 'x_wsvec.dat': text.wsvec, 'x.win': win };
  const value = (replacement: string) => (line: string) =>
    line.slice(0, 25) + replacement.padStart(12) + line.slice(37);
  const smaller = wannierText(
    buildModel({ lattice: CUBE, orbitals: [{ position: [0, 0, 0] }], hoppings: [] }),
  );

  test.each<[string, string, number | undefined, RegExp]>([
    ['x_hr.dat', '', 1, /empty/],
    ['x_hr.dat', edited(text.hr, 6, value('************')), 6, /too large/],
    ['x_hr.dat', edited(text.hr, 6, value('NaN')), 6, /not a finite number/],
    ['x_hr.dat', edited(text.hr, 6, value('9.000000')), 13, /not Hermitian.*line 6/],
    ['x_hr.dat', edited(text.hr, 4, (line) => line.replace('2', '3')), 69, /weight 3/],
    ['x_hr.dat', edited(text.hr, 4, (line) => line.replace('2', '0')), 4, /weight/],
    ['x_hr.dat', edited(text.hr, 7, () => ''), 69, /ends after 63 of its 64/],
    ['x_hr.dat', edited(text.hr, 7, (line) => `${line}\n${line}`), 8, /repeats line 7/],
    ['x_hr.dat', edited(text.hr, 7, (line) => `${line} 1.0`), 7, /should end before "1.0"/],
    ['x_hr.dat', edited(text.hr, 2, () => '7'), 12, /no element \(8, 1\)/],
    ['x_hr.dat', edited(text.hr, 3, () => '8'), 5, /weights end after 7/],
    ['x_hr.dat', edited(text.hr, 3, () => '6'), 4, /more weights/],
    ['x_hr.dat', edited(text.hr, 2, () => '-8'), 2, /number of functions is -8/],
    ['x_hr.dat', edited(text.hr, 2, () => '9000000'), 2, /GB of memory/],
    ['x_hr.dat', edited(text.hr, 3, () => '2000000000'), 2, /GB of memory/],
    ['x_hr.dat', text.hr + text.hr, 453, /goes on after/],
    ['x_hr.dat', edited(text.hr, 5, value('1.0E+200')), 5, /too large to be physical/],
    ['x_r.dat', edited(text.r, 5, value('1.0E+200')), 5, /too large to be physical/],
    [
      'x_tb.dat',
      edited(text.tb, 900, (line) => `${line.slice(0, -16)} -1.0E+200`),
      900,
      /too large to be physical/,
    ],
    ['x_r.dat', smaller.r, 2, /1 functions, but x_hr.dat has 8/],
    ['x_r.dat', edited(text.r, 3, () => '1'), 3, /1 cells, but x_hr.dat has 7/],
    ['x_r.dat', text.r.replaceAll('\n   -1    0    0', '\n   -2    0    0'), 68, /not a cell .* x_hr.dat/],
    ['x_wsvec.dat', smaller.wsvec, 4, /after 1 of the 448 elements of x_hr.dat/],
    ['x.win', win.replace('num_wann = 8', 'num_wann = 9'), 1, /x_hr.dat has 8/],
    ['x.win', `fermi_energy = 12,5\n${win}`, 1, /fermi_energy/],
    ['x.win', `fermi_energy = 1\nfermi_energy = 2\n${win}`, 2, /another value on line 1/],
    ['x.win', `spinors = yes\n${win}`, 1, /spinors is "yes"/],
    ['x.win', win.replace('end unit_cell_cart', ''), 2, /never ends/],
    ['x.win', edited(win, 4, () => '0 3.5'), 4, /lattice vector/],
  ])('%s, case %#', async (file, content, line, problem) => {
    const error = await refusalOf(parse({ ...base, [file]: content }));
    expect(error).toMatchObject({ file, line, problem: expect.stringMatching(problem) });
  });

  test('wherever a file is cut', async () => {
    for (const [name, content] of Object.entries({
      'x_tb.dat': text.tb,
      ...base,
      'x_centres.xyz': text.centres,
    })) {
      if (name === 'x.win') continue;
      const others = name === 'x_tb.dat' ? {} : { 'x_hr.dat': text.hr };
      const lengths = Array.from({ length: 40 }, (_, i) => [
        Math.floor((content.length * i) / 40),
        content.length - 2 - i,
      ]);
      for (const length of lengths.flat()) {
        const error = await refusalOf(parse({ ...others, 'x.win': win, [name]: content.slice(0, length) }));
        expect(error).toMatchObject({ file: name, line: expect.any(Number) });
      }
    }
  });

  test('where files disagree or are missing', async () => {
    const messageOf = async (files: Record<string, string>, options = {}) =>
      (await refusalOf(parse(files, options))).message;
    const inBohr = win.replace('begin unit_cell_cart', '$&\nbohr');
    expect(await messageOf({ 'x_tb.dat': text.tb, 'x.win': inBohr })).toMatch(
      /x.win:2: lattice vector 1 .* x_tb.dat/,
    );
    const wsvec = edited(text.wsvec, 4, () => '3 0 0');
    expect(await messageOf({ ...base, 'x_wsvec.dat': wsvec, 'x.win': `${win}mp_grid 4 4 4` })).toMatch(
      /x_wsvec.dat:4: .*mp_grid/,
    );
    expect(await messageOf({ 'x_hr.dat': text.hr, 'x.win': win, 'x_centres.xyz': smaller.centres })).toMatch(
      /1 centres, but x_hr.dat/,
    );
    expect(await messageOf({ 'x_hr.dat': text.hr })).toMatch(/no lattice/);
    expect(await messageOf({ 'x_hr.dat': text.hr, 'x.win': text.cell })).toMatch(/centres .* unknown/);
    expect(await messageOf({ 'x.win': win })).toMatch(/write_tb/);
    expect(await messageOf({ 'notes.txt': '' })).toMatch(/_tb.dat/);
    expect(await messageOf(base, { memoryLimit: 1000 })).toMatch(/memory/);
  });

  test('but a last digit of rounding is not', async () => {
    const hr = edited(text.hr, 6, (line) => value((Number(line.slice(25, 37)) + 1e-6).toFixed(6))(line));
    expect(
      operatorGap((await parse({ ...base, 'x_hr.dat': hr })).hamiltonian, original.hamiltonian),
    ).toBeLessThan(2e-6);
  });
});

test('an abort rejects with its reason', async () => {
  const signal = AbortSignal.abort(new Error('stop'));
  await expect(parseModel([sourceOf('x_tb.dat', text.tb)], { signal })).rejects.toThrow('stop');
});
