import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, mcifOf } from '../../symmetry/test/support.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const read = (name: string) => readFileSync(join(folder, name), 'utf8');
const MN3SN = fixture('Mn3Sn_x.POSCAR');

writeFileSync(join(folder, '<bare>.POSCAR'), readFileSync(MN3SN));

test('decomposes a magnetic structure, with its real cluster', () => {
  const { multipoles, realCluster } = hallJson(
    'multipole --centre 0,0,0 --csv weights.csv --plot order.svg',
    MN3SN,
  );
  expect(multipoles).toMatchObject([
    { element: 'Mn', dimension: 18, lowestMT: 'T2 E1g', lowestMOnly: 'M3 E1g' },
  ]);
  expect(realCluster.norms.M3).toBeCloseTo(127.9124, 3);
  expect(read('weights.csv')).toMatch(/^0,0,0,Mn,[\d.]+,T,2,E1g,2,(1|0\.99999)/m);
  expect(read('order.svg')).toContain('BNS 63.463');
  expect(hall('multipole --no-toroidal', MN3SN).stdout).toMatch(/M3 E1g +2 +100\.00%/);
});

test("lists a bare crystal's candidates, and each file that it exports reads back", () => {
  const { candidates } = hallJson(
    'multipole <bare>.POSCAR --no-toroidal --select 11-12 --export orders --plot all.svg',
  );
  expect(candidates.map(({ name }) => name)).toEqual(['M3 E1g x', 'M3 E1g y']);
  expect(readdirSync(join(folder, 'orders'))).toHaveLength(10);
  for (const ending of ['mcif', 'POSCAR', 'pw.in']) {
    const { magneticSpaceGroup, multipoles } = hallJson(`multipole orders/12_M3_E1g_y.${ending}`);
    expect([magneticSpaceGroup.bns, multipoles[0].lowestMOnly]).toEqual(['63.464', 'M3 E1g']);
  }
  expect(JSON.parse(read('orders/12_M3_E1g_y.targets.json'))).toEqual({
    moments: [...candidates[1].moments.slice(0, 6), null, null],
  });
  expect(hallJson('multipole orders/12_M3_E1g_y.pw.in --candidates').candidates[0].netMoment[2]).toBeCloseTo(
    18,
    9,
  );
  expect(read('all.svg')).not.toContain('<bare>');
  expectRefusal(hall('multipole <bare>.POSCAR --export orders'), /not empty/);
});

test('exports a disordered crystal with its occupancies, and never as an ordered one', () => {
  writeFileSync(
    join(folder, 'alloy.mcif'),
    mcifOf(['Fe1 0 0 0 1', 'Pt1 .5 .5 .5 .8', 'Pd1 .5 .5 .5 .2'], []),
  );
  const { notes } = hallJson('multipole alloy.mcif --select 1 --export alloy');
  expect(notes.map(({ code }) => code)).toContain('only-mcif');
  const names = readdirSync(join(folder, 'alloy'));
  expect(names).toEqual([expect.stringMatching(/\.mcif$/)]);
  expect(read(`alloy/${names[0]}`)).toMatch(/^Pt2 Pt .* 0\.8\nPd3 Pd .* 0\.2$/m);
  expectRefusal(
    hall('multipole alloy.mcif --export ordered --format mcif,targets'),
    /site 2, Pt0.8Pd0.2 .* is mixed/,
  );
});

test('gives the basis at a propagation vector, in its supercell', () => {
  const { cell, orbits, littleGroup } = hallJson(
    'multipole <bare>.POSCAR --basis --k 0.333,0.333,0 --csv basis.csv --plot basis.svg',
  );
  expect([cell.atoms.length, orbits[0].dimension, littleGroup]).toEqual([24, 18, '-6m2']);
  expect(read('basis.csv').trim().split('\n')).toHaveLength(1 + 18 * 18);
});

test.for([
  ['--k 0,0,0.1371', /incommensurate.*--k/],
  ['--centre 0,0,0', /--centre has no use for a structure without moments/],
  ['--select 99', /only 18 candidates/],
  ['--export x --format xyz', /no format "xyz"/],
  ['--magnetic Fe', /no "Fe"/],
] as const)('refuses %s', ([flags, message]) =>
  expectRefusal(hall(`multipole <bare>.POSCAR ${flags}`), message),
);

test('in the example, the Hall vector follows the octupole', () => {
  const script = join(import.meta.dirname, '../../../examples/06-mn3sn-octupole/rotate.js');
  const { stdout, stderr } = spawnSync(process.execPath, [script], { encoding: 'utf8' });
  const rows = stdout
    .trim()
    .split('\n')
    .slice(2)
    .map((line) => line.trim().split(/\s+/).map(Number));
  expect(rows, stderr).toHaveLength(8);
  for (const [octupole, net, yz, zx, xy, direction] of rows) {
    expect([net, xy, Math.hypot(yz, zx) > 10]).toEqual([0, 0, true]);
    // Symmetry makes them parallel at multiples of 30°.
    expect(Math.abs(((direction - rows[0][5] - octupole + 540) % 360) - 180)).toBeLessThan(
      octupole % 30 ? 3 : 0.11,
    );
  }
});
