// Damaged files give a model whose bands can be drawn, or a clear error.
import { bandPath, bands, decodeModel, parseModel, wannierFunctions, wannieriseFiles } from '@hall/wannier';
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { asBinary, asText, filesOf, fixed, makeRun, parentModel } from './checkpoint-run.js';
import { K, sourceOf, sourcesOf, wannierText } from './support.js';
import { appliedTb } from './text-run.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

const withBands = (model) => ({ model, bands: bands(model, [K]), path: bandPath(model) });
const read = (options?) => async (files) => withBands(await parseModel(sourcesOf(files), options));

const SPINORS = { spinOrder: 'interleaved' };
const parent = parentModel();
const text = wannierText(parent);
const WIN = `num_wann = 4
spinors = .true.
fermi_energy = 0.25
mp_grid = 3 3 3
ws_distance_tol = 1e-5
select_projections = 1-4
${text.cell}begin atoms_frac
Ga 0 0 0
As 0.2 0.15 0.1
end atoms_frac
begin projections
Ga: l=0,mr=1 : r=1 : zona=1.0
c=0.69,0.615,0.415 : s : z=0,0,1 : x=1,0,0 (u,d) [0,0,1]
end projections
begin kpoint_path
G 0 0 0 X 0.5 0 0
X 0.5 0 0 M 0.5 0.5 0
end kpoint_path
`;

test('.win', () => fuzz({ 'x_tb.dat': text.tb, 'x.win': WIN }, read(), { only: ['x.win'], cases: 300 }));

test('_tb.dat and _wsvec.dat', () => fuzz({ 'x_tb.dat': text.tb, 'x_wsvec.dat': text.wsvec }, read(SPINORS)));

test('the files of write_ndegen_applied', () => {
  const files = { 'x_tb.dat': appliedTb(parent), 'x.win': WIN };
  const wsvec = text.wsvec.replace('today', 'today with write_ndegen_applied=.true.');
  return fuzz({ ...files, 'x_wsvec.dat': wsvec }, read(), { only: ['x_wsvec.dat'], cases: 60 });
});

test('_hr.dat, _r.dat and _centres.xyz', () =>
  fuzz({ 'x_hr.dat': text.hr, 'x_r.dat': text.r, 'x_centres.xyz': text.centres, 'x.win': WIN }, read()));

test('supplied S and L', () =>
  fuzz(
    text.vector(parent.spin.components),
    (matrices) => {
      const source = sourceOf('S.dat', matrices);
      return read({ spinMatrices: source, orbitalMatrices: source })({ 'x_tb.dat': text.tb, 'x.win': WIN });
    },
    { cases: 100 },
  ));

test('the files of hall convert', () => {
  const names = ['.win', '_tb.dat', '_hall_spin.dat', '_hall_orbital.dat'].map((end) => `format-1${end}`);
  return fuzz(Object.fromEntries(names.map((name) => [name, fixture(name)])), read());
});

test('a gzipped file', () => fuzz({ 'x_tb.dat.gz': gzipSync(text.tb) }, read(SPINORS), { cases: 50 }));

test.for(['version-1.hall', 'version-2-rounded.hall', 'version-3-wedge.hall'])(
  '%s, behind a checksum that holds',
  (name) => {
    const file = fixture(name);
    const content = gunzipSync(file.subarray(20));
    // The header's length takes two bytes.
    const end = 2 + (content[0] & 127) + 128 * content[1];
    const parts = { header: content.subarray(2, end), operators: content.subarray(end) };
    return fuzz(parts, async ({ header, operators }) => {
      const whole = Buffer.concat([Buffer.of(128 | header.length, header.length >> 7), header, operators]);
      const preamble = Buffer.from(file.subarray(0, 20));
      preamble.writeBigUInt64LE(BigInt(whole.length), 12);
      return withBands(await decodeModel(Buffer.concat([preamble, gzipSync(whole)])));
    });
  },
);

const run = makeRun({ mesh: [2, 2, 2], coreBands: 1, excluded: [1] });

test('a binary checkpoint', () => fuzz(filesOf(run), read({ positionFormula: 'midpoint' }), { cases: 150 }));

test('a checkpoint as text', () =>
  fuzz({ ...filesOf(run), 'x.chk': asText(run.chk), 'x.spn': asText(run.spn) }, read(), {
    only: ['x.chk', 'x.spn'],
    cases: 100,
  }));

test('.amn, with the files that functions are built from', () => {
  const { states, win, eig, mmn } = makeRun({ mesh: [2, 2, 2] });
  const lines = states.flatMap(({ gauge }, point) =>
    Array.from({ length: 16 }, (_, at) => {
      const { re, im } = gauge.get(at % 4, at >> 2);
      return `${1 + (at % 4)} ${1 + (at >> 2)} ${point + 1}${fixed(re)}${fixed(im)}\n`;
    }),
  );
  const files = {
    'x.amn': `Created today\n4 8 4\n${lines.join('')}`,
    'x.win': win,
    'x.eig': eig,
    'x.mmn': mmn,
  };
  return fuzz(files, (damaged) => wannieriseFiles(sourcesOf(damaged), { localise: 2 }), { cases: 100 });
});

test.for([
  ['binary', asBinary],
  ['text', asText],
])('a UNK file as %s', ([, encode]) => {
  // On one k-point, any states pass for localised.
  const chk = sourceOf('x.chk', asBinary(makeRun({ mesh: [1, 1, 1] }).chk));
  // Plane waves, so that all have one norm.
  const wave = (n) =>
    Float64Array.from({ length: 16 }, (_, at) => (at % 2 ? Math.sin : Math.cos)((at >> 1) * (n + 1)));
  const band = (n) => ({ complex: [wave(n)] });
  return fuzz(
    encode([Int32Array.of(2, 2, 2, 1, 4), ...[0, 1, 2, 3].map(band)]),
    async (unk) => {
      const functions = await wannierFunctions(chk, [sourceOf('UNK00001.1', unk)]);
      const pieces = [];
      return [pieces, await functions.scan([[0, 0, 0]], ({ values }) => pieces.push(values.slice()))];
    },
    { cases: 100 },
  );
});
