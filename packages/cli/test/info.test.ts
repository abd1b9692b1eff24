import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf, makeRun } from '../../wannier/test/checkpoint-run.js';
import { chernFiles, folder, hall, hallJson } from './hall.js';

for (const [name, content] of Object.entries({ ...filesOf(makeRun()), ...chernFiles('chern') })) {
  writeFileSync(join(folder, name), content);
}

test('the document says what a checkpoint holds, from where, and what is missing', () => {
  const { parts, responses, remedies, ...rest } = hallJson('info x --checkpoint');
  expect(rest).toMatchObject({ schema: 'hall/info/1', model: 'x', functions: 4, spinDegeneracy: 1 });
  expect(parts).toMatchObject([
    { name: 'hamiltonian', origin: 'From x.chk, x.eig.' },
    { name: 'position', origin: expect.stringMatching(/x.mmn.*midpoint/) },
    { name: 'spin', source: 'supplied', origin: expect.stringContaining('x.spn') },
    { name: 'orbital', present: false },
    { name: 'spinProducts', present: true },
    { name: 'basis', present: false },
  ]);
  for (const { name, available, missing } of responses) {
    expect([available, missing]).toEqual(name.includes('orbital') ? [false, ['orbital']] : [true, []]);
  }
  expect(remedies).toEqual({ orbital: expect.stringContaining('--projections') });
});

test('the summary of a bare Hamiltonian names what the other responses need', () => {
  const { stdout } = hall('info chern');
  expect(stdout).toMatch(/Fermi level +not given/);
  expect(stdout).toMatch(/Hamiltonian +yes +5 +From chern_hr.dat/);
  expect(stdout).toMatch(/--spin-current qiao +no: needs spin products and position matrix/);
  expect(stdout).toMatch(/Note: The anomalous position is omitted/);
});
