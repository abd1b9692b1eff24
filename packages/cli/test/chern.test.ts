import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { weyl } from '../../kubo/test/maps-models.js';
import { chernFiles, expectRefusal, folder, hall, hallJson } from './hall.js';

for (const [name, text] of Object.entries(chernFiles('chern'))) writeFileSync(join(folder, name), text);
writeFileSync(join(folder, 'weyl.hall'), await encodeModel({ ...weyl(2), name: '<b>' }));

test('a slab has the conductance of hall conductivity', () => {
  const { charge } = hallJson('conductivity chern --sheet --fermi 0 --mesh 48');
  const sigma = Math.round(charge.value[0][0][1]);
  expect(Math.abs(sigma)).toBe(1);
  const { stdout } = hall('chern chern --sheet --plot groups.svg');
  expect(stdout).toMatch(new RegExp(`\\n +1 +${-sigma} +${sigma} +converged +-3.000 to -1.000 +2.00 `));
  expect(readFileSync(join(folder, 'groups.svg'), 'utf8')).toContain('C = −1');
});

test('a series of planes leaves out those through the Weyl points, with a warning', () => {
  const { stdout, stderr } = hall('chern weyl.hall --bands 1 --planes 4 --csv --plot planes.svg');
  const cells = stdout
    .trim()
    .split('\n')
    .map((row) => row.split(',').slice(3, 5).join());
  expect(cells).toEqual(['chern,status', '-1,converged', ',touching', '0,converged', ',touching']);
  expect(stderr).toMatch(/Warning: .* on 2 of the planes/);
  expect(readFileSync(join(folder, 'planes.svg'), 'utf8')).not.toContain('<b>');
});

test('refuses bands that are not a range, or come with a Fermi level', () => {
  expectRefusal(hall('chern weyl.hall --bands 2-1'), /from 1/);
  expectRefusal(hall('chern weyl.hall --bands 1 --filled'), /cannot be used with/);
});
