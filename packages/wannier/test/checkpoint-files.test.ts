// The forms that a checkpoint's files take, which of them are read, and which are refused.
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { type BlochModel, dot } from '@hall/core';
import { encodeModel, parseModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  asBinary,
  asText,
  filesOf,
  makeRun,
  mixing,
  parentModel,
  type RunSettings,
  TRICLINIC_STEPS,
} from './checkpoint-run.js';
import { codesOf, CUBE, noteOf, refusalOf, sourcesOf, temporaryFolder, wannierText } from './support.js';

const SETTINGS: RunSettings = { functions: mixing(2), coreBands: 1, excluded: [3, 4], mesh: [2, 3, 2] };
const run = makeRun(SETTINGS);
const FILES = filesOf(run);
const other = (settings: RunSettings) => filesOf(makeRun({ ...SETTINGS, ...settings }));

/** The run's files with some replaced, or if undefined left out. */
const read = (changes = {}, options = {}) =>
  parseModel(
    sourcesOf(
      Object.fromEntries(Object.entries({ ...FILES, ...changes }).filter(([, x]) => x !== undefined)),
    ),
    options,
  );
const messageOf = async (changes, options?) => (await refusalOf(read(changes, options))).message;
const numbersOf = ({ hamiltonian, position, spinProducts }: BlochModel) =>
  [hamiltonian, ...position!, ...spinProducts!.hamiltonianPosition.flat()].map(({ values }) => values);
const expected = numbersOf(await read());

describe('the content tells the form', () => {
  const binary = (layout) => ({ 'x.chk': asBinary(run.chk, layout), 'x.spn': asBinary(run.spn, layout) });
  const blocks = run.mmn.split(/^(?=\d+ \d+ -?\d+ -?\d+ -?\d+$)/m);
  test.each([
    ['big-endian', binary({ bigEndian: true })],
    ['8-byte markers', binary({ markerBytes: 8 })],
    ['records split within numbers', binary({ partBytes: 13 })],
    ['all three', binary({ bigEndian: true, markerBytes: 8, partBytes: 100 })],
    ['text', { 'x.chk': undefined, 'x.chk.fmt': asText(run.chk), 'x.spn': asText(run.spn) }],
    ['text under the binary name, with CRLF', { 'x.chk': asText(run.chk).replaceAll('\n', '\r\n') }],
    ['gzip', Object.fromEntries(Object.entries(FILES).map(([name, content]) => [name, gzipSync(content)]))],
    ['blank comments', { 'x.mmn': run.mmn.replace(/.*/, ''), 'x.spn': asText(run.spn.with(0, '')) }],
    [
      'D exponents',
      { 'x.mmn': run.mmn.replace(/\d\.\d+/g, (x) => Number(x).toExponential().replace('e', 'D')) },
    ],
    ['overlaps in another order', { 'x.mmn': blocks[0] + blocks.slice(1).reverse().join('') }],
  ])('%s', async (_, changes) => {
    expect(maxDifference(numbersOf(await read(changes)), expected)).toBeLessThan(1e-13);
  });

  test('streams that arrive a few bytes at a time', async () => {
    const sources = Object.entries(FILES).map(([name, content]) => ({
      name,
      async *stream() {
        const bytes = Buffer.from(content);
        for (let at = 0; at < bytes.length; at += 101) yield bytes.subarray(at, at + 101);
      },
    }));
    expect(maxDifference(numbersOf(await parseModel(sources)), expected)).toBe(0);
  });
});

describe('a checkpoint that holds only some of its overlaps, in disorder', () => {
  // Wannier90's spreads, Σ_b w_b [1 − |M|² + (Im ln M)²] − τ², with w_b = 1/2b² on a cubic lattice.
  const steps = TRICLINIC_STEPS.slice(0, 6);
  const settings = { parent: parentModel({ lattice: CUBE }), mesh: [3, 3, 3], steps } as RunSettings;
  const cubic = makeRun(settings);
  const matrices = [...(cubic.chk.at(-3) as { complex: Float64Array[] }).complex];
  const b = (2 * Math.PI) / 9;
  const moments = [0, 1, 2, 3].map((n) => {
    const terms = matrices
      .map((data) => data.subarray(10 * n))
      .map(([re, im]) => ({ size: re ** 2 + im ** 2, angle: Math.atan2(im, re) }));
    const mean = (term) =>
      terms.reduce((sum, one, at) => sum + term(one, steps[at % 6]), 0) / (27 * 2 * b * b);
    const centre = [0, 1, 2].map((axis) => mean(({ angle }, step) => -b * step[axis] * angle));
    return { centre, spread: mean(({ size, angle }) => 1 - size + angle ** 2) - dot(centre, centre) };
  });
  const chkWith = (stored: Float64Array[], factor = 1) =>
    asBinary([
      ...cubic.chk.slice(0, -3),
      { complex: stored },
      Float64Array.from(moments.flatMap(({ centre }) => centre)),
      Float64Array.from(moments, ({ spread }) => factor * spread),
    ]);
  const partial = matrices.map((data, at) => (at < 20 ? matrices[6 * at] : data.map(() => 0)));
  const files = { ...filesOf(cubic), 'x.chk': chkWith(partial) };

  test('is read if the .mmn file gives its spreads', async () => {
    const whole = await read({ ...files, 'x.chk': chkWith(matrices) });
    expect(maxDifference(numbersOf(await read(files)), numbersOf(whole))).toBe(0);
  });

  test.each([
    ['of another run', { 'x.mmn': makeRun({ ...settings, run: 1 }).mmn }],
    ['that gives smaller spreads', { 'x.chk': chkWith(partial, 1.001) }],
    ['that gives larger spreads', { 'x.chk': chkWith(partial, 0.999) }],
    [
      'with one link that sound overlaps deny',
      {
        'x.chk': chkWith(
          matrices.with(
            7,
            matrices[0].map((x) => x / 2),
          ),
        ),
      },
    ],
  ])('refuses a .mmn file %s', async (_, changes) =>
    expect(await messageOf({ ...files, ...changes })).toMatch(
      /x.mmn:\d+: the overlaps .* x.chk was made from/,
    ),
  );
});

describe('files of different runs are refused with both names', () => {
  const win = (from, to) => ({ 'x.win': run.win.replace(from, to) });
  const lower = run.eig.replace(/-?\d+\.\d+/g, (x) => String(Number(x) - 48));
  const pick = (name: string, settings: RunSettings) => ({ [name]: other(settings)[name] });
  test.each([
    [pick('x.mmn', { coreBands: 2 }), /x.mmn:2: the file has 6 bands, but x.chk has 5/],
    [pick('x.mmn', { mesh: [2, 2, 2] }), /x.mmn:2: the file has 8 k-points, but x.chk has 12/],
    [
      pick('x.mmn', { steps: TRICLINIC_STEPS.slice(2) }),
      /x.mmn:2: the file has 10 neighbours, but x.chk has 12/,
    ],
    [pick('x.mmn', { run: 1 }), /x.mmn:28: the overlaps of k-points 1 and 7.* x.chk was made from/],
    [pick('x.mmn', { mesh: [3, 2, 2] }), /x.mmn.*x.chk/],
    [pick('x.spn', { coreBands: 0 }), /x.spn: at byte \d+, the file has 4 bands, but x.chk has 5/],
    [pick('x.spn', { run: 1 }), /x.spn: the spin matrices are not those of the bands in x.mmn/],
    [pick('x.eig', { coreBands: 2 }), /x.eig:6: band 6 of k-point 1 .*x.chk has 5 bands/],
    [pick('x.eig', { mesh: [2, 2, 2] }), /x.eig:40: the file ends .*x.chk has 5 bands at 12 k-points/],
    [pick('x.eig', { mesh: [3, 3, 2] }), /x.eig:61: the file goes on, but x.chk/],
    [{ 'x.eig': lower, 'x.win': 'dis_win_min = -40' }, /x.eig: .* outside the outer window of x.win.*x.chk/],
    [
      { 'x.eig': run.eig.replace(/-50\.0+/, '0.5'), 'x.win': undefined },
      /x.eig: .* inside the outer window.*x.chk/,
    ],
    [{ 'x.win': 'dis_froz_max = 0' }, /x.eig: .* frozen window of x.win.*x.chk/],
    [win('num_wann = 2', 'num_wann = 4'), /x.win:1: num_wann gives 4, but x.chk has 2/],
    [win('num_bands = 5', 'num_bands = 7'), /x.win:2: num_bands gives 7, but x.chk has 5/],
    [win('2 3 2', '3 2 2'), /x.win:4: mp_grid gives 3 2 2, but x.chk has 2 3 2/],
    [win('3 0.2 0', '3.01 0.2 0'), /x.win:5: lattice vector 1 of x.win differs from that of x.chk/],
    [pick('x.win', { shuffled: true }), /x.win:11: k-point 1 is 0 0 0 in x.chk/],
    [{ 'x.win': 'exclude_bands = 1-2' }, /x.win:1: exclude_bands gives 1 2, but x.chk has 3 4/],
    [win('spinors = true', 'spinors = false'), /x.win:3: spinors = false contradicts x.spn/],
  ])('%#', async (changes, message) => expect(await messageOf(changes)).toMatch(message));

  test('without overlaps, a .spn file of another run', async () => {
    expect((await read({ 'x.mmn': undefined })).spin!.source).toBe('supplied');
    expect(await messageOf({ 'x.mmn': undefined, 'x.spn': other({ run: 1 })['x.spn'] })).toMatch(
      /x.spn: .*x.chk/,
    );
  });
});

describe('damage is refused with its place', () => {
  test.each([
    ['x.chk', FILES['x.chk']],
    ['x.spn', FILES['x.spn']],
    ['x.chk', asText(run.chk).replace(/( 1)+\n$/, '')],
    ['x.spn', asText(run.spn)],
    ['x.mmn', run.mmn],
    ['x.eig', run.eig],
    ['x.mmn', gzipSync(run.mmn)],
  ])('wherever %s is cut', async (name, content) => {
    for (const length of [
      0,
      3,
      ...Array.from({ length: 12 }, (_, i) => Math.floor(((i + 1) * (content.length - 5)) / 12)),
    ]) {
      expect(await messageOf({ [name]: content.slice(0, length) })).toMatch(new RegExp(`^${name}`));
    }
  });

  const chk = (index: number, record) => ({ 'x.chk': asBinary(run.chk.with(index, record)) });
  const scaledBy = (index: number, factor: number) =>
    chk(index, { complex: run.chk.at(index)!['complex'].map((piece) => piece.map((x) => x * factor)) });
  test.each([
    [
      { 'x.chk': FILES['x.chk'].slice(0, 2000) },
      /x.chk: at byte 2000, the file ends within U_opt.*Copy the file again/,
    ],
    [
      { 'x.chk': Buffer.from(FILES['x.chk']).fill(9, 49, 50) },
      /at byte 53, the markers around the number of bands differ/,
    ],
    [{ 'x.chk': Buffer.concat([FILES['x.chk'], FILES['x.chk']]) }, /goes on after the spreads/],
    [{ 'x.chk': FILES['x.spn'] }, /the number of bands is longer.*right kind of file/],
    [{ 'x.chk': new Uint8Array(100) }, /neither text nor .* w90chk2chk.x/],
    [chk(1, Int32Array.of(-5)), /the number of bands is -5/],
    [chk(7, Int32Array.of(3, 2, 2)), /do not form the mesh 3 2 2/],
    [chk(11, 'postdis'), /had not finished.*restart = wannierise/],
    [scaledBy(-5, 1.01), /not orthonormal at k-point 1/],
    [scaledBy(-4, NaN), /U holds NaN/],
    [
      { 'x.mmn': run.mmn.replace(/ -0\.\d{12}/, '****************') },
      /x.mmn:\d+: .*too large for its Fortran format/,
    ],
    [{ 'x.mmn': `${run.mmn}1 2 0 0 0\n` }, /x.mmn:\d+: the file goes on/],
    [other({ steps: TRICLINIC_STEPS.slice(2) }), /x.mmn: .*x.chk, no weights of the neighbours/],
    [other({ steps: [...TRICLINIC_STEPS, [2, 0, 0], [-2, 0, 0]] }), /x.mmn: .*higher order/],
    [{ 'x.eig': undefined }, /x.chk: there is no .eig file/],
    [{ 'x.chk': undefined }, /there is no .chk file/],
  ])('%#', async (changes, message) => expect(await messageOf(changes)).toMatch(message));

  test('so are options that cannot apply, and a model beyond the memory', async () => {
    expect(await messageOf({ 'x.mmn': undefined }, { positionFormula: 'midpoint' })).toMatch(
      /needs the .mmn file/,
    );
    expect(await messageOf({}, { positionFormula: 'other' })).toMatch(/plain, transl-inv or midpoint/);
    expect(await messageOf({}, { memoryLimit: 1e4 })).toMatch(/x.chk: 2 functions on 12 k-points would take/);
    await expect(read({}, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
  });
});

test('without .mmn and .spn the model says what it lacks', async () => {
  const model = await read({
    'x.mmn': undefined,
    'x.spn': undefined,
    'x.win': 'spinors = true',
  });
  expect([model.position, model.spinProducts, model.spin]).toEqual([undefined, undefined, undefined]);
  expect(codesOf(model)).toContain('no-anomalous-position');
});

test('a seed name leads to a .hall file that is not stale, or else to the richest files', async () => {
  const folder = temporaryFolder();
  const write = (name: string, content) => writeFileSync(join(folder, name), content);
  const firstFile = async (name: string, options?) =>
    /from (\S+?),/.exec(
      noteOf(await readModel(join(folder, name), options), 'files-read')?.message ?? '',
    )?.[1];
  for (const [name, content] of Object.entries(FILES)) write(name, content);
  for (const name of ['', 'x', 'x.win']) expect(await firstFile(name)).toBe('x.chk');

  write('x.hall', await encodeModel(parentModel()));
  expect(await firstFile('x')).toBeUndefined();
  utimesSync(join(folder, 'x.hall'), 0, 0);
  expect((await refusalOf(readModel(join(folder, 'x')))).message).toMatch(/x.chk .* newer/);

  write('x_tb.dat', wannierText(await read()).tb);
  write('y.chk', FILES['x.chk']);
  for (const name of ['', 'x', 'x.win']) expect(await firstFile(name)).toBe('x.chk');
  expect(await firstFile('x_tb.dat')).toBe('x_tb.dat');
  expect(await firstFile('x', { checkpoint: false })).toBe('x_tb.dat');
  for (const name of ['x.chk', 'x.eig', 'x.mmn', 'x.spn']) expect(await firstFile(name)).toBe('x.chk');
  expect(await firstFile('x', { checkpoint: true })).toBe('x.chk');
  expect(await firstFile('x', { positionFormula: 'midpoint' })).toBe('x.chk');
});
