import { BOHR, norm, toCartesian } from '@hall/core';
import { evaluateField, localSpins, readGrid } from '@hall/skyrmion';
import { fitExchangeFieldFiles } from '@hall/skyrmion/node';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  cubeText,
  dataOf,
  lawOf,
  RADIUS,
  sourceOf,
  textureOf,
  TRICLINIC,
  triples,
  xsfText,
} from './field-synthetic.js';

const law = lawOf(TRICLINIC, { scalar: true });
const data = dataOf(TRICLINIC, law, [2, 1, 1], 5);
const grid = { ...data.runs[0].field[0], origin: [0.3, -1, 2] };
const [cube, xsf] = [cubeText(grid), xsfText(grid)];

test.for([
  ['cube', cube],
  ['cube in Å', cubeText(grid, true)],
  ['cube with blank comments and CRLF', cube.replace('a title\na comment', '\n').replaceAll('\n', '\r\n')],
  ['cube of one orbital', cube.replace('\n4 ', '\n-4 ').replace(/(25 25.0 .*\n)(?!25 25)/, '$1 1 17\n')],
  ['XSF', xsf],
  ['XSF with comments', `# a comment\n\n${xsf.replace('BEGIN_DATAGRID_3D_values', 'DATAGRID_3D_UNKNOWN')}`],
])('reads a %s', async ([, text]) => {
  const read = await readGrid({ name: 'file', bytes: gzipSync(text) });
  expect(read.shape).toEqual(grid.shape);
  expect(maxDifference(read.values, grid.values)).toBeLessThan(1e-8);
  for (const part of ['lattice', 'origin', 'atoms'])
    expect(maxDifference(read[part], grid[part])).toBeLessThan(1e-5);
});

const withLine = (text, line, content) =>
  text
    .split('\n')
    .with(line - 1, content)
    .join('\n');

test.for([
  [cube.split('\n').slice(0, 30).join('\n') + '\n', /file:30: .*cut short/],
  [withLine(cube, 12, '1.0 NaN 2.0 3.0'), /file:12: "NaN"/],
  [`${cube}1.0\n`, /file:83: the line should end/],
  [withLine(cube, 3, '4 0 0 0 3'), /file:3: .*several functions/],
  [withLine(cube, 5, '-6 0 1 0'), /mix bohr and Å/],
  [withLine(cube, 5, '0 0 1 0'), /12×0×4 points/],
  [withLine(xsf, 20, '5'), /far edges/],
  [withLine(xsf, 20, '1\n1'), /file:475: the line should end/],
  [xsf + xsf, /several grids/],
  ['some\nother\ntext\n', /neither a cube header/],
])('refuses bad file %#', async ([text, message]) => {
  await expect(readGrid(sourceOf(text))).rejects.toThrow(message);
});

test('a local spin is the integral over its sphere, across the edges of the cell', async () => {
  const crystal = { ...TRICLINIC, sites: [[0.03, 0.98, 0.01]] };
  const shape = [40, 40, 40];
  // m = exp(−r) in a sphere of radius R holds 4π (2 − (R² + 2R + 2) exp(−R)).
  const density = triples(shape).map((point) => {
    const apart = point.map((i, axis) => i / 40 - crystal.sites[0][axis]);
    return Math.exp(
      -norm(
        toCartesian(
          apart.map((x) => x - Math.round(x)),
          crystal.lattice,
        ),
      ),
    );
  });
  const components = [1, -2, 0.5].map((size) => ({
    ...{ name: 'm', lattice: crystal.lattice, origin: [0, 0, 0], shape, atoms: [] },
    values: Float64Array.from(density, (value) => size * value * BOHR ** 3),
  }));
  const { moments, radius: r } = await localSpins(components, crystal);
  expect(r).toBeCloseTo(0.45 * Math.hypot(3, 0.2), 10);
  const total = 4 * Math.PI * (2 - (r * r + 2 * r + 2) * Math.exp(-r));
  expect(
    maxDifference(
      moments[0][0].map((x) => x / total),
      [1, -2, 0.5],
    ),
  ).toBeLessThan(3e-3);
});

test('fits a stored set of runs, and runs named one by one', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hall field '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const at = (...parts) => join(folder, ...parts);
  const names = ['a', 'b', 'c', 'd', 'e'];
  for (const name of [...names, 'nonmagnetic']) mkdirSync(at(name));
  writeFileSync(at('nonmagnetic/potential.cube'), cubeText(data.nonmagnetic));
  data.runs.forEach(({ field, magnetization, potential }, run) => {
    writeFileSync(at(names[run], 'potential.cube'), cubeText(potential));
    [...'xyz'].forEach((axis, p) => {
      writeFileSync(at(names[run], `field-${axis}.cube.gz`), gzipSync(cubeText(field[p])));
      writeFileSync(at(names[run], `magnetization-${axis}.xsf`), xsfText(magnetization[p]));
    });
  });
  const index = {
    schema: 'hall/spin-runs/1',
    crystal: TRICLINIC,
    runs: names.map((name) => ({ folder: name })),
  };
  writeFileSync(at('spin-runs.json'), JSON.stringify(index));

  const options = { unit: 'eV', radius: RADIUS };
  const texture = textureOf(99, [3, 3, 3]);
  const whole = await fitExchangeFieldFiles(folder, { ...options, scalar: 'constant' });
  expect(maxDifference(evaluateField(whole, texture).potential, law(texture).potential)).toBeLessThan(1e-7);

  const vector = (name, ending) => [...'xyz'].map((axis) => at('a', `${name}-${axis}.${ending}`));
  const first = { field: vector('field', 'cube.gz'), magnetization: vector('magnetization', 'xsf') };
  const runs = [first, ...names.slice(1).map((name) => at(name))];
  const named = await fitExchangeFieldFiles({ crystal: TRICLINIC, runs }, options);
  expect(maxDifference(evaluateField(named, texture).field, law(texture).field)).toBeLessThan(1e-7);

  rmSync(at('c/field-y.cube.gz'));
  await expect(fitExchangeFieldFiles(folder)).rejects.toThrow(/c: there is no field-y.cube/);
  writeFileSync(at('spin-runs.json'), JSON.stringify({ ...index, schema: 'hall/spin-runs/2' }));
  await expect(fitExchangeFieldFiles(folder)).rejects.toThrow(/its format is not/);
});
