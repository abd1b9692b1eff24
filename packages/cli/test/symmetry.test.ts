import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { wannier90File } from '../../../tools/testing/models/index.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const fixture = (name: string) => join(import.meta.dirname, '../../symmetry/test/fixtures', name);
const IRON = 'Fe\n2.87\n-.5 .5 .5\n.5 -.5 .5\n.5 .5 -.5\nFe\n1\nDirect\n0 0 0\n';
writeFileSync(join(folder, 'POSCAR'), IRON);

test('--json has the fields and values that spglib gives for Mn3Sn', () => {
  const { hallVectors, netMoment, kPoints, ...expected } = JSON.parse(
    readFileSync(fixture('expected.json'), 'utf8'),
  )['Mn3Sn_y.POSCAR'];
  const close = (vector: number[]) => vector.map((x) => expect.closeTo(x, 4));
  expect(hallJson('symmetry --mesh 4 --mesh 12,12,12', fixture('Mn3Sn_y.POSCAR'))).toMatchObject({
    ...expected,
    schema: 'hall/symmetry/1',
    largestMoment: expect.closeTo(expected.largestMoment, 4),
    netMoment: close(netMoment),
    hallVectors: hallVectors.map(close),
    kPoints: [kPoints[0], kPoints[3]],
  });
});

test('the summary says whether a Hall effect is allowed, and along what', () => {
  const bare = hall('symmetry POSCAR').stdout;
  expect(bare).toMatch(/Im-3m \(229\)[^]*anomalous Hall effect is forbidden/);
  expect(bare).toContain('x_yz = -x_zy = -y_xz = y_zx = z_xy = -z_yx');
  const magnetised = hall('symmetry POSCAR --operations --magmom 2.2 --saxis 0,1,0').stdout;
  expect(magnetised).toMatch(/139\.537[^]*is allowed[^]*along \(0, 1, 0\), which is \[1 0 1\]/);
  expect(magnetised).toContain('-x,-y,-z,+1');
});

test('--csv lists the points of a shifted mesh', () => {
  writeFileSync(join(folder, 'cube'), 'Po\n3\n1 0 0\n0 1 0\n0 0 1\n1\nDirect\n0 0 0\n');
  expect(hall('symmetry cube --mesh 2 --shift 1 --csv').stdout).toMatch(
    /^k1,k2,k3,weight,settings: .*\n0.25,0.25,0.25,1,0\n$/,
  );
});

test('bad input is refused with its cause', () => {
  writeFileSync(join(folder, 'bad'), IRON.replace('2.87', '2.8.7'));
  expectRefusal(hall('symmetry bad'), /bad:2: the scale factor is "2.8.7"/);
  expectRefusal(hall('symmetry POSCAR --magmom 2*1'), /MAGMOM has 2 values for 1 atom/);
  expectRefusal(hall('symmetry POSCAR --shift 1'), /without a mesh/);
  expectRefusal(hall('bands --magmom 0'), /without --symmetrize/);
});

test('--symmetrise makes the three orbital Hall components of a cubic metal equal, and says so', () => {
  const run = (flags: string) =>
    hallJson(`conductivity ${wannier90File('Cu')} --mesh 8 --temperature 300 --no-symmetry${flags}`);
  const spread = ({
    orbital: {
      value: [sigma],
    },
  }) => {
    const cyclic = [sigma[0][1][2], sigma[1][2][0], sigma[2][0][1]];
    return Math.max(...cyclic) - Math.min(...cyclic);
  };
  const symmetric = run(' --symmetrise');
  expect(spread(run(''))).toBeGreaterThan(0.01);
  expect(spread(symmetric)).toBeLessThan(1e-7);
  expect(symmetric.notes.find(({ code }) => code === 'symmetrized').message).toContain("m-3m1'");
});

test('all that depends on an assumed direction of the moments says so', () => {
  for (const input of ['POSCAR --magmom 2.2', `${fixture('Mn3Sn_y.POSCAR')} --magmom 6*1,2*0`]) {
    const lines = hall(`symmetry ${input} --mesh 2`).stdout.split('\n');
    const dependent = lines.filter((line) => /^(Magnetic|Operations|Spin and|Mesh)/.test(line));
    expect(dependent).toEqual(Array(6).fill(expect.stringContaining('if the moments lie along z')));
    expect(lines[0]).toMatch(/net moment [\d.]+ μB/);
  }
  expect(hallJson('symmetry POSCAR --magmom 2.2').assumedMomentDirection).toEqual([0, 0, 1]);
  expect(hallJson('symmetry POSCAR --magmom 2.2 --saxis 0,0,1')).not.toHaveProperty('assumedMomentDirection');
});
