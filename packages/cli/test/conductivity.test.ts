import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chernFiles, expectRefusal, folder, hall, hallJson } from './hall.js';

const write = (files) =>
  Object.entries(files).forEach(([name, text]) => writeFileSync(join(folder, name), text));
write(chernFiles('chern'));

// The reference values are from a separate NumPy program.
const copper = 'conductivity --example Cu --mesh 16 --temperature 300 --broadening 0.025';

test('prints the document of the design, with the sign flip of Cu', () => {
  const document = hallJson(
    `${copper} --fermi 16.443908:18.443908:3 --compare-position --backend wasm --threads 2`,
  );
  expect(document).toMatchObject({
    schema: 'hall/conductivity/1',
    fermi: [16.443908, 17.443908, 18.443908],
    charge: { unit: 'S/cm' },
    orbital: { unit: '(ħ/e) S/cm' },
    settings: { backend: 'wasm', threads: 2, mesh: [16, 16, 16], spinDegeneracy: 2 },
  });
  expect(document.orbital.value[1][2][0][1]).toBeCloseTo(-843.37, 1);
  expect(document.withoutPosition.orbital.value[1][2][0][1]).toBeCloseTo(1301.01, 1);
  expect(document.orbital.error.flat(3)).toHaveLength(81);
});

test('prints a table of the bundled Pt when no model is named', () => {
  const { status, stdout } = hall('conductivity --mesh 16 --temperature 300 --broadening 0.025');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Pt \(bundled\)/);
  expect(stdout).toMatch(
    /Spin Hall.*\(ħ\/e\) S\/cm.*\n +x_yz = y_zx = z_xy = -x_zy = -y_xz = -z_yx +2167\.8 ±/,
  );
  expect(stdout).toMatch(/published\n +Spin Hall +2168 ± \d+ +2212\n/);
  expect(stdout).not.toMatch(/Warning|a = x/);
});

test('shows whole tensors on request, and where symmetry ties too few components', () => {
  const cell = /c = z, a = x +\S+ ± \S+ +-843\.4 ±/;
  expect(hall(`${copper} --components all`).stdout).toMatch(cell);
  expect(hall(`${copper} --no-symmetry`).stdout).toMatch(cell);
  const [header] = hall(`${copper} --components all --fermi 17,18`).stdout.match(/^ +Fermi level .*/m);
  expect(header.match(/charge|orbital/g)).toHaveLength(9 + 27);
});

test('converges by itself, and reports the symmetry that it used', () => {
  const { stdout } = hall('conductivity chern --fermi 0 --sheet');
  expect(stdout).toMatch(/xy = -yx +-?1\.00000 ± 0\.00000[^]*symmetry 4\/mm'm'[^]*tolerance 0\.01 was met/);
  const { symmetry, convergence, timing } = hallJson(
    'conductivity chern --fermi 0 --sheet --mesh 10 --no-symmetry',
  );
  expect([symmetry, convergence, timing.kPoints]).toEqual([undefined, undefined, 100]);
  const capped = hall('conductivity chern --fermi 1.5 --sheet --tolerance 1e-9 --max-points 5e3 --json');
  expect([capped.status, JSON.parse(capped.stdout).convergence.met]).toEqual([0, false]);
  expect(capped.stderr).toMatch(/Warning: The tolerance 1e-9 was not met/);
});

test('writes CSV and a plot beside the table of a scan', () => {
  const { stdout } = hall(
    `${copper} --fermi -1,0 --relative --no-position --responses orbital --csv out.csv --plot`,
    'a plot.svg',
  );
  expect(stdout).toMatch(/16\.4439 +1066\.2 ±.*\n +17\.4439 +1301\.0 ±/);
  const [header, ...rows] = readFileSync(join(folder, 'out.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(Number(rows[1][header.indexOf('orbital_z_xy [(hbar/e) S/cm]')])).toBeCloseTo(1301.01, 1);
  expect(readFileSync(join(folder, 'a plot.svg'), 'utf8')).toMatch(
    /^<svg[^]*Fermi level \(eV\)[^]*Orbital Hall[^]*\(ħ\/e\) S\/cm/,
  );
});

test('gives a slab one quantum, and keeps the name of its files as text', () => {
  write(chernFiles('<b>&co'));
  const { charge } = hallJson('conductivity <b>&co --fermi 0 --mesh 60 --sheet --plot name.svg');
  expect([Math.abs(charge.value[0][0][1]), charge.unit]).toEqual([expect.closeTo(1, 8), 'e²/h']);
  const svg = readFileSync(join(folder, 'name.svg'), 'utf8');
  expect(svg).toContain('&lt;b&gt;&amp;co');
  expect(svg).not.toContain('<b>');
});

test.for([
  ['chern', /chern: the model has no Fermi level.*--fermi/],
  ['chern --fermi 0 --responses orbital', /no orbital matrices/],
  ['absent --fermi 0', /absent: there is no such file/],
  ['chern --fermi 0 --mesh 0', /--mesh.*from 1/],
  ['chern --fermi 0 --mesh 4,4', /--mesh/],
  ['chern --fermi 1:2:0.1', /not a step/],
  ['chern --fermi NaN', /--fermi/],
  ['chern --fermi 0 --temperature -3', /temperature/],
  ['chern --fermi 0 --broadening 25meV', /no unit/],
  ['chern --fermi 0 --threads 0', /threads/],
  ['chern --fermi 0 --backend gpu', /auto, wasm, native/],
  ['chern --fermi 0 --components xw', /no component/],
  ['--csv chern_hr.dat', /end in \.csv/],
  ['--plot missing/plot.svg', /folder/],
  ['--json --csv', /both print/],
  ['chern --example Cu', /both a model/],
  ['--meshh 4', /Did you mean --mesh/],
])('refuses "%s" with exit code 2', ([line, message]) =>
  expectRefusal(hall(`conductivity ${line}`), message),
);

test.for([
  ['empty', () => '', /bad_hr\.dat.*empty/],
  ['truncated', (text) => text.slice(0, -40), /bad_hr\.dat:2\d: /],
  ['overflowed', (text) => text.replace('-1.000000', '*********'), /bad_hr\.dat:8: /],
  [
    'non-Hermitian',
    (text) => text.replace('1 0 0 1 1 0.500000', '1 0 0 1 1 0.700000'),
    /bad_hr\.dat:\d+: .*Hermitian/,
  ],
  ['boastful', (text) => text.replace('\n2\n5\n', '\n9000\n900000\n'), /bad_hr\.dat:\d: .*memory/],
])('refuses a file that is %s, with its name and line', ([, damage, message]) => {
  const files = chernFiles('bad');
  write({ ...files, 'bad_hr.dat': damage(files['bad_hr.dat']) });
  expectRefusal(hall('conductivity bad --fermi 0 --mesh 4'), message);
});
