// The files that hall skyrmion reads are never lost, and those that it writes say what decided them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildModel, encodeModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { gridSegment, ovfBytes } from '../../skyrmion/test/ovf-files.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const read = (name, encoding) => readFileSync(join(folder, name), encoding);
const write = (name, content) => writeFileSync(join(folder, name), content);
const job = (content) => (
  write('job.json', JSON.stringify({ cell: 2, fermi: -1, mesh: 2, ...content })),
  'skyrmion job.json'
);

test('no output replaces a file that the job names', async () => {
  const model = (energy) =>
    encodeModel(
      buildModel({
        lattice: [
          [1, 0],
          [0, 1],
        ],
        orbitals: [{ position: [0, 0], energy }],
        hoppings: [],
      }),
    );
  write('up.hall', await model(-1));
  write('down.hall', await model(1));
  write('spins.csv', ovfBytes([gridSegment([2, 2, 1], [2, 2, 1], () => [0, 0, 1])], 'CSV'));
  const texture = { kind: 'ovf', file: 'spins.csv' };
  for (const [source, flag, file] of [
    [{ kind: 'double-exchange', model: 'up.hall', coupling: 3 }, '--save-model', 'up.hall'],
    [{ kind: 'collinear', up: 'up.hall', down: 'down.hall' }, '--save-model', 'down.hall'],
    [{ kind: 'double-exchange', lattice: 'square', coupling: 3 }, '--csv', 'spins.csv'],
  ]) {
    const before = read(file);
    expectRefusal(hall(`${job({ source, texture })} ${flag} ${file}`), new RegExp(`${file}.*${flag}`));
    expect(read(file)).toEqual(before);
  }
});

test('every file holds the coupling, the lattice, the cell and the texture, though they are defaults', () => {
  const plots = ['plot', 'texture-plot', 'bands-plot', 'curvature-plot'];
  const { settings } = hallJson(
    `skyrmion --size 3 --mesh 2 --fermi -9,-8 --csv out.csv ${plots.map((name) => `--${name} ${name}.svg`).join(' ')}`,
  );
  expect(settings).toMatchObject({ source: { coupling: { value: 5 } }, texture: { m0: 1 } });
  for (const name of ['out.csv', ...plots.map((plot) => `${plot}.svg`)])
    expect(read(name, 'utf8')).toMatch(/lattice=triangular[^]*coupling=5 eV[^]*cell=\(\(3 0 0\)[^]*m0=1/);
});

test('channels that say spin = up and spin = down are sources like any others', () => {
  const cell = 'begin unit_cell_cart\n1 0 0\n0 1 0\n0 0 10\nend unit_cell_cart';
  const projections = 'begin projections\nf=0,0,0: s\nend projections';
  for (const [spin, energy] of [
    ['up', -3],
    ['down', 3],
  ]) {
    const hops = ['1 0', '-1 0', '0 1', '0 -1'].map((to) => `${to} 0 1 1 -1 0\n`).join('');
    write(`${spin}_hr.dat`, `\n1\n5\n1 1 1 1 1\n0 0 0 1 1 ${energy} 0\n${hops}`);
    write(`${spin}.win`, `num_wann = 1\nspin = ${spin}\n${cell}\n${projections}\n`);
  }
  const sigma = (source, fermi) =>
    hallJson(job({ source, fermi, cell: 4, temperature: 300, texture: { kind: 'double-q' } })).charge
      .value[0][0][1];
  const expected = sigma({ kind: 'double-exchange', lattice: 'square', coupling: 3 }, -5);
  expect(Math.abs(expected)).toBeGreaterThan(0.1);
  expect(sigma({ kind: 'collinear', up: 'up', down: 'down', sheet: true }, -5)).toBeCloseTo(expected, 8);
  expect(sigma({ kind: 'double-exchange', model: 'up', coupling: 3, sheet: true }, -8)).toBeCloseTo(
    expected,
    8,
  );
});

test('what is computed from a saved cell records its coupling and its texture', () => {
  hallJson('skyrmion --size 3 --coupling 2.5 --m0 0.6 --mesh 2 --fermi -4 --save-model cell.hall');
  for (const command of ['bands cell.hall --k 0,0,0', 'conductivity cell.hall --mesh 2'])
    expect(hall(`${command} --csv`).stdout).toMatch(/coupling=2.5 eV.*cell=\(\(3 0 0\).*m0=0.6/);
});

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

test('the lowest band of two Haldane channels, spin = up and spin = down, conducts 1 e²/h', () => {
  const { charge } = hallJson('skyrmion', fixture('collinear-spin-keyword/job.json'));
  expect(charge.value[0][0][1]).toBeCloseTo(1, 5);
});

test('a disc with empty corners is refused with its remedy, and has the charge −1 when it is filled', () => {
  expectRefusal(hall('skyrmion', fixture('ovf-box/disc.json')), /such as a disc, give "fill": true/);
  const disc = JSON.parse(readFileSync(fixture('ovf-box/disc.json'), 'utf8'));
  const texture = { ...disc.texture, file: fixture('ovf-box/disc.ovf'), fill: true };
  write('disc.json', JSON.stringify({ ...disc, texture }));
  const result = hallJson('skyrmion disc.json');
  expect(result.topologicalCharge).toBe(-1);
  expect(JSON.stringify(result.settings)).toContain('"fill":true');
});
