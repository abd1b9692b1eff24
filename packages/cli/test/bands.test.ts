import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chernFiles, expectRefusal, folder, hall, hallJson } from './hall.js';

for (const [name, text] of Object.entries(chernFiles('chern'))) writeFileSync(join(folder, name), text);

test('gives the bands at single points', () => {
  // E = ±|d| is ±3 at Γ and ±√5 at (1/4, 0).
  const { energies } = hallJson('bands chern --k 0,0,0 --k 1/4,0,0');
  expect(energies.unit).toBe('eV');
  expect(energies.value.flat()).toEqual(
    [-3, 3, -Math.sqrt(5), Math.sqrt(5)].map((energy) => expect.closeTo(energy, 10)),
  );
});

test('follows a path with a jump, and keeps its labels as text in CSV and SVG', () => {
  const { stdout } = hall(
    'bands chern --points 6 --csv --plot bands.svg --path',
    '=G 0 0 0, <X> 1/2 0 0 | M .5 .5 0, Y 0 .5 0',
  );
  const rows = stdout
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(rows.map(([label]) => label)).toEqual(['label', "'=G", '', '<X>|M', '', '', 'Y']);
  expect(Number(rows[6][1])).toBeCloseTo((2 * Math.PI) / 3, 10);
  expect(readFileSync(join(folder, 'bands.svg'), 'utf8')).toContain('&lt;X&gt;|M');
});

test('refuses a path or point that is incomplete', () => {
  expectRefusal(hall('bands chern --path', 'G 0 0, X 1 0 0'), /three coordinates/);
  expectRefusal(hall('bands chern --k 0,0'), /three numbers/);
  expectRefusal(hall('bands chern --k 0,0,0 --plot k.svg'), /cannot be used with/);
});

test('--help lists the commands, and an unknown command is a usage error', () => {
  expect(hall('--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/conductivity[^]*bands/) });
  expectRefusal(hall('conductance'), /unknown command/);
});
