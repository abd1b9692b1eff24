import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { encodeModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { weyl } from '../../kubo/test/maps-models.js';
import { haldane } from '../../kubo/test/models.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const NAME = '<b>&\nEND_DATAGRID_3D';
const lattice = [
  [3, 0, 0],
  [1, 3, 0],
  [0.5, 0.2, 4],
];
const save = async (file, model) =>
  writeFileSync(join(folder, file), await encodeModel({ ...model, name: NAME }));
await save('weyl.hall', weyl(2.3, { lattice, shift: [0.1, 0.2, 0.3] }));
await save('haldane.hall', haldane(0.15, 0.5));

const read = (file) => readFileSync(join(folder, file), 'utf8');
const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((row) => row.split(','));

test('a path gives the two-band curvature, and keeps labels and names as text', () => {
  const { stdout } = hall(
    'curvature path weyl.hall --points 5 --csv --plot path.svg --path',
    '=G .1 .2 .3, <X> .6 .2 .3',
  );
  const [header, first] = rowsOf(stdout);
  // At k = shift, d = (0, 0, −0.7), and ∂_x d × ∂_y d is the area of the cell along z.
  const omega = -9 / (2 * 0.7 ** 2);
  expect(
    Object.fromEntries(header.map((name, at) => [name, at ? Number(first[at]) : first[at]])),
  ).toMatchObject({
    label: "'=G",
    'charge_xy [Angstrom^2]': expect.closeTo(omega, 9),
    'charge_xy_band_2 [Angstrom^2]': expect.closeTo(-omega, 9),
    'band_1 [eV]': expect.closeTo(-0.7, 9),
  });
  expect(read('path.svg')).toContain('&#60;X&#62;');
  expect(read('path.svg')).not.toContain('<b>');
});

test('the heat map of an oblique cell is darkest in the narrower valley', () => {
  const { stdout } = hall(
    'curvature plane haldane.hall --mesh 90 --scale linear --limit 25 --plot plane.svg',
  );
  expect(stdout).toMatch(/charge xy +occupied .* 1\.0000 ± \S+ e²\/h/);
  const png = Buffer.from(/base64,([^"]+)/.exec(read('plane.svg'))[1], 'base64');
  const { width, height, data } = decode(png);
  // The view is the hexagon, with a margin of 8% of its width.
  const corner = (4 * Math.PI) / 3;
  const colourAt = (angle) => {
    const x = 0.5 + (corner * Math.cos(angle)) / (2.32 * corner);
    const y = 0.5 - (corner * Math.sin(angle)) / ((Math.sqrt(3) + 0.32) * corner);
    return data[Math.floor(y * height) * width + Math.ceil(x * width) - 1];
  };
  // In a valley of half gap m, Ω = −v²/2m² with v² = 3/4. The valleys alternate, and colour 63 is zero.
  const halfGaps = [1, -1].map((sign) => 3 * Math.sqrt(3) * 0.15 + sign * 0.5);
  for (let i = 0; i < 6; i++)
    expect(
      Math.abs(colourAt((i * Math.PI) / 3) - 63 * (1 - 3 / (8 * halfGaps[i % 2] ** 2) / 25)),
    ).toBeLessThan(1);
});

const GRID = 'curvature grid weyl.hall --mesh 3,4,7';
const grid = hallJson(`${GRID} --cube map.cube --xsf map.xsf --csv map.csv --plot grid.svg`);
const { value: values } = grid.maps[0].occupied;
const nested = (counts) =>
  Array.from({ length: counts[0] }, (_, i) =>
    Array.from({ length: counts[1] }, (_, j) =>
      Array.from({ length: counts[2] }, (_, l) => values[(i % 3) + 3 * ((j % 4) + 4 * (l % 7))]),
    ),
  );

test('the files of a grid hold its points in the order of each format', () => {
  const numbers = (text) => text.trim().split(/\s+/).map(Number);
  const tolerance = 1e-5 * Math.max(...values.map(Math.abs));
  expect(
    maxDifference(numbers(read('map.cube').split('\n').slice(7).join(' ')), nested([3, 4, 7]).flat(2)),
  ).toBeLessThan(tolerance);
  expect(read('map.xsf').match(/^END_DATAGRID_3D/gm)).toHaveLength(1);
  const row = rowsOf(read('map.csv'))[1 + 2 + 3 * (1 + 4 * 5)].map(Number);
  expect(
    maxDifference([...row.slice(0, 3), row[6]], [2 / 3, 1 / 4, 5 / 7, nested([3, 4, 7])[2][1][5]]),
  ).toBeLessThan(1e-9);
});

test('ASE reads the cube and XSF files', (context) => {
  const python = (script) =>
    spawnSync(process.env.PYTHON || 'python3', ['-c', script], { cwd: folder, encoding: 'utf8' });
  if (python('import ase').status !== 0) context.skip('the Python package ase is not installed');
  const { stdout, stderr } = python(`
import json
from ase.io.cube import read_cube_data
from ase.io.xsf import read_xsf
cube, atoms = read_cube_data('map.cube')
xsf, *rest = read_xsf(open('map.xsf'), read_data=True)
# Older versions give the structure alone, without the grid's origin and spans.
spans = rest[1] if len(rest) == 3 else rest[0].cell[:]
print(json.dumps([x.tolist() for x in (cube, atoms.cell[:], xsf, spans)]))`);
  expect(stderr).toBe('');
  const cell = grid.conventions.reciprocalLattice.value;
  expect(maxDifference(JSON.parse(stdout), [nested([3, 4, 7]), cell, nested([4, 5, 8]), cell])).toBeLessThan(
    1e-5,
  );
});

test('refuses what it cannot write or draw before the work starts', () => {
  expectRefusal(
    hall('curvature grid weyl.hall --mesh 120 --components xy,yz --cube two.cube'),
    /holds one map/,
  );
  expectRefusal(hall('curvature grid --xsf weyl.hall'), /end in \.xsf/);
  expectRefusal(hall('curvature plane --bands all --plot all.svg'), /maps of 8 bands/);
  expectRefusal(hall('curvature plane --vectors 1,0,0'), /two vectors/);
});
