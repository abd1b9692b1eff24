// Comparisons with Wannier90 itself, run on its own examples in a temporary folder.
import { norm, type Vec3, vec3 } from '@hall/core';
import { plus } from '@hall/core/math';
import { fileSource } from '@hall/core/node';
import { bandPath, bands, parseModel, symmetrizeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';
import {
  codesOf,
  K,
  noteOf,
  operatorGap,
  refusalOf,
  sourcesOf,
  temporaryFolder,
  uncoupledHr,
  vectorGap,
} from './support.js';
import { asymmetryOf } from './symmetric-models.js';

const SILICON = '/usr/share/doc/wannier90/examples/example03';
const installed = hasProgram('wannier90.x');
const wannier90 = (cwd: string, ...args: string[]) =>
  execFileSync('wannier90.x', args, { cwd, stdio: 'ignore' });
const rowsOf = (text: string) =>
  text
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => line.split(/\s+/).map(Number));

beforeEach((context) => context.skip(!installed, 'wannier90.x is not installed'));

describe('silicon', () => {
  const available = installed && existsSync(join(SILICON, 'silicon.mmn.gz'));
  let folder: string;
  const file = (suffix: string) => join(folder, `silicon${suffix}`);
  const parse = (...suffixes: string[]) => parseModel(suffixes.map((suffix) => fileSource(file(suffix))));

  beforeAll(() => {
    if (!available) return;
    folder = mkdtempSync(join(tmpdir(), 'hall-silicon-'));
    for (const name of readdirSync(SILICON)) {
      const bytes = readFileSync(join(SILICON, name));
      writeFileSync(
        join(folder, name.replace(/\.gz$/, '')),
        name.endsWith('.gz') ? gunzipSync(bytes) : bytes,
      );
    }
    const outputs = ['write_tb', 'write_hr', 'write_rmn', 'write_xyz', 'bands_plot'];
    writeFileSync(file('.win'), outputs.map((keyword) => `\n${keyword} = true\n`).join(''), { flag: 'a' });
    wannier90(folder, 'silicon');
    return () => rmSync(folder, { recursive: true });
  });
  beforeEach((context) => context.skip(!available, "Wannier90's examples are not installed"));

  test("has Wannier90's own bands and path", async () => {
    const model = await readModel(file(''));
    // _band.kpt has six decimals only, so the points are taken from the exact ends of the segments.
    const ends = readFileSync(file('_band.labelinfo.dat'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/).slice(1).map(Number));
    const kPoints: Vec3[] = [];
    ends.slice(1).forEach(([last, , ...to], i) => {
      const [first, , ...from] = ends[i];
      for (let point = first; point <= last; point++) {
        kPoints[point - 1] = from.map(
          (x, axis) => x + ((to[axis] - x) * (point - first)) / (last - first),
        ) as unknown as Vec3;
      }
    });
    const rows = rowsOf(readFileSync(file('_band.dat'), 'utf8'));
    const expected = kPoints.map((_, i) =>
      Array.from({ length: 8 }, (_, band) => rows[band * kPoints.length + i][1]),
    );
    expect(maxDifference(bands(model, kPoints).value, expected)).toBeLessThan(1e-5);
    const { ticks } = bandPath(model);
    expect(ticks.map(({ label }) => label)).toEqual(['L', 'G', 'X', 'K', 'G']);
    expect(ticks.at(-1)!.distance).toBeCloseTo(ends.at(-1)![1], 7);
  });

  test('gets the same rebuilt images from every number of digits in the centres', async () => {
    const precise = await parse('_tb.dat', '.win');
    const centres = precise.centres.map((centre) => vec3((axis) => Number(centre[axis].toFixed(4))));
    const others = [
      await parse('_hr.dat', '_r.dat', '.win'),
      await parse('_hr.dat', '_centres.xyz', '.win'),
      await parse('.chk', '.eig', '.mmn', '.win'),
      await parseModel([fileSource(file('_hr.dat')), fileSource(file('.win'))], { centres }),
    ];
    for (const other of others)
      expect(operatorGap(other.hamiltonian, precise.hamiltonian)).toBeLessThan(1e-6);
    // Wannier90's own images follow the noise in the centres, and these keep the cubic symmetry.
    const [a, b] = bands(precise, [K, [K[1], K[2], K[0]]]).value;
    expect(maxDifference(a, b)).toBeLessThan(1e-3);
  });

  test("gets Wannier90's own images where _wsvec.dat or ws_distance_tol says what it did", async () => {
    const given = await parse('_tb.dat', '.win', '_wsvec.dat');
    const checkpoint = await parseModel(
      ['.chk', '.eig', '.mmn', '.win', '_wsvec.dat'].map((suffix) => fileSource(file(suffix))),
    );
    expect(operatorGap(checkpoint.hamiltonian, given.hamiltonian)).toBeLessThan(1e-7);
    const win = `${readFileSync(file('.win'))}\nws_distance_tol = 1e-5`;
    const sources = ['_hr.dat', '_r.dat', '_centres.xyz'].map((suffix) => fileSource(file(suffix)));
    const rebuilt = await parseModel([...sources, ...sourcesOf({ 'silicon.win': win })]);
    expect(operatorGap(rebuilt.hamiltonian, given.hamiltonian)).toBeLessThan(1e-6);
  });

  test('is the same from _hr.dat, _r.dat and _centres.xyz as from _tb.dat', async () => {
    const [tb, hr] = [
      await readModel(file('.wout'), { checkpoint: false }),
      await readModel(file('_hr.dat')),
    ];
    expect(operatorGap(hr.hamiltonian, tb.hamiltonian)).toBeGreaterThan(0);
    expect(operatorGap(hr.hamiltonian, tb.hamiltonian)).toBeLessThan(1e-6);
    // The correction for the origin enlarges some elements, and their rounding with them.
    expect(vectorGap(hr.position!, tb.position!)).toBeLessThan(5e-6);
    expect(maxDifference((await parse('_hr.dat', '.win', '_centres.xyz')).centres, tb.centres)).toBeLessThan(
      1e-6,
    );
  });

  test('gets the same images in supplied matrices as in the Hamiltonian', async () => {
    const lines = readFileSync(file('_hr.dat'), 'utf8').split('\n');
    const elements = lines
      .filter((line) => line.includes('.'))
      .map((line) => line + line.slice(25).repeat(2));
    writeFileSync(file('_L.dat'), [...lines.slice(0, 3), ...elements, ''].join('\n'));
    const model = await readModel(file('_hr.dat'), { orbitalMatrices: file('_L.dat') });
    expect(operatorGap(model.orbital!.components[1], model.hamiltonian)).toBe(0);
  });

  test('has its projections selected in the order that Wannier90 gives the functions', async () => {
    const own = temporaryFolder();
    for (const suffix of ['.amn', '.mmn', '.eig'])
      writeFileSync(join(own, `x${suffix}`), readFileSync(file(suffix)));
    // The example's overlaps were made with the atom at the origin first.
    const win = readFileSync(file('.win'), 'utf8')
      .replace(/num_wann.*/, 'num_wann = 4\nselect_projections = 5, 3, 1-2')
      .replace(/^num_iter.*/m, 'num_iter = 0')
      .replace(/dis_win_max.*/, 'dis_win_max = 6.5')
      .replace('Si : sp3', 'f=0,0,0:sp3\nf=-0.25,0.75,-0.25:sp3');
    writeFileSync(join(own, 'x.win'), win);
    wannier90(own, 'x');
    const model = await readModel(own);
    expect(model.basis!.map(({ mr }) => mr)).toEqual([1, 3, 1, 2]);
    expect(model.basis!.map(({ site }) => norm(site) > 0)).toEqual([true, false, false, false]);
    expect(codesOf(model)).not.toContain('functions-drifted');
  });

  test('is symmetrised with Fd-3m, but only if the projections name the hybrids that it has', async () => {
    // The centres show that the first four hybrids lie on the atom at the origin, and are inverted.
    const inverted = [3, 1, 4, 2].map((mr) => `f=0,0,0:sp3-${mr}:x=0,1,0\n`).join('');
    const given = await readModel(file(''), { projections: `${inverted}f=-0.25,0.75,-0.25:sp3` });
    const { model, report } = await symmetrizeModel(given);
    expect(report.pointGroup).toBe("m-3m1'");
    expect(report.operations.filter(({ translation }) => norm(translation) > 0)).toHaveLength(48);
    expect(asymmetryOf(model, report.operations)).toBeLessThan(1e-8);
    // The glides make all bands at X stick together in pairs.
    const [atX] = bands(model, [[0.5, 0, 0.5]]).value;
    expect(
      maxDifference(
        atX,
        atX.map((_, band) => atX[band ^ 1]),
      ),
    ).toBeLessThan(1e-11);
    expect(maxDifference(atX.slice(0, 4), bands(given, [[0.5, 0, 0.5]]).value[0].slice(0, 4))).toBeLessThan(
      0.01,
    );
    const upright = await readModel(file(''), { projections: 'f=0,0,0:sp3\nf=-0.25,0.75,-0.25:sp3' });
    expect(codesOf((await symmetrizeModel(upright)).model)).toContain('crystal-symmetry-lacking');
  });

  test.each(['_tb.dat', '_hr.dat'])('gets no L from %s, as its centres tie between cells', async (suffix) => {
    const model = await readModel(file(suffix));
    expect(model.orbital).toBeUndefined();
    expect(noteOf(model, 'no-orbital-moment')!.message).toMatch(/function 1 .* in another cell/);
    expect((await refusalOf(symmetrizeModel(model))).message).toMatch(
      /cannot be symmetrised.*in another cell/,
    );
  });

  test('has its position corrected for the origin, with or without mp_grid, unless transl_inv is set', async () => {
    const model = await parse('_tb.dat', '.win');
    expect((await parse('_tb.dat')).position).toEqual(model.position);
    const win = sourcesOf({ 'silicon.win': `${readFileSync(file('.win'))}\ntransl_inv = true` });
    const withKeyword = (...suffixes: string[]) =>
      parseModel([...win, ...suffixes.map((one) => fileSource(file(one)))]);
    const [text, checkpoint] = [
      await withKeyword('_tb.dat', '_wsvec.dat'),
      await withKeyword('.chk', '.eig', '.mmn'),
    ];
    expect(vectorGap(text.position!, checkpoint.position!)).toBeLessThan(1e-7);
    expect(vectorGap(text.positionError!, checkpoint.positionError!)).toBeLessThan(1e-6);
  });

  test('is known to be spinless without its .win file, and a centre in another cell is put back', async () => {
    const model = await parse('_tb.dat', '_wsvec.dat');
    expect(model.spinDegeneracy).toBe(2);
    expect(codesOf(model)).not.toContain('centres-moved');
    const centres = model.centres.with(3, plus(model.centres[3], model.lattice[0]));
    const moved = await parseModel(
      ['_hr.dat', '_wsvec.dat', '.win'].map((suffix) => fileSource(file(suffix))),
      { centres },
    );
    expect(maxDifference(moved.centres, model.centres)).toBeLessThan(1e-12);
  });
});

test.each([
  [21, false, 'Fe: f;sp3-2,sp3-1 \n O: dxy;l=1,mr=3,1'],
  [18, false, 'Fe: dxy;sp3d2;dxz,dyz'],
  [
    16,
    false,
    'Bohr\nc=1,2,3: l=3,mr=7,2;l=-2:r=2\nO1:p;px:z=0,1,1:x=1,0,0.004\nf=.1,.7,.2:fxyz;fz3;l=2;s:x=1,1,0:zona=2.0',
  ],
  [18, true, 'O: pz;s\nFe: p(d,u)[1,1,0]\nO1:s'],
  [8, true, 'O:px;s(d)\nFe:s(u):z=1,0,0:x=0,1,0\nO:px;s(u)\nFe:s(d)'],
])('%i projections come in the order of wannier90.x -pp, case %#', async (size, spinors, projections) => {
  const win = `num_wann = ${size}\nspinors = ${spinors}\nmp_grid 1 1 1
    begin unit_cell_cart\n4 0 0\n1 5 0\n0 0 6\nend unit_cell_cart
    begin atoms_frac\nFe 0 0 0\nO 0.5 0.5 0\nfe 0.25 0.25 0.25\nO1 0.1 0.2 0.3\nend atoms_frac
    begin projections\n${projections}\nend projections\nbegin kpoints\n0 0 0\nend kpoints\n`;
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'x.win'), win);
  wannier90(folder, '-pp', 'x');
  const block = /begin \w*projections([^]*?)end/.exec(readFileSync(join(folder, 'x.nnkp'), 'utf8'))![1];
  const [[count], ...rows] = rowsOf(block);
  expect(count).toBe(size);

  const { basis } = await parseModel(sourcesOf({ 'x.win': win, 'x_hr.dat': uncoupledHr(size) }));
  basis!.forEach(({ site, l, mr, axes, spin }, i) => {
    const [where, directions, state] = rows.slice(i * (spinors ? 3 : 2));
    expect(maxDifference([...site, l, mr], where.slice(0, 5))).toBeLessThan(1e-5);
    expect(maxDifference(axes[2], directions.slice(0, 3))).toBeLessThan(1e-6);
    // Wannier90 may give pz a random x axis.
    if (l !== 1 || mr !== 1) expect(maxDifference(axes[0], directions.slice(3, 6))).toBeLessThan(1e-6);
    if (!spinors) return;
    const axis = state.slice(1) as unknown as Vec3;
    expect(
      maxDifference([spin!.up ? 1 : -1, ...spin!.axis], [state[0], ...axis.map((x) => x / norm(axis))]),
    ).toBeLessThan(1e-6);
  });
});
