import { readWannierFunctions } from '@hall/wannier/node';
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';

const GAAS = '/usr/share/doc/wannier90/examples/example01';
const available = hasProgram('wannier90.x') && existsSync(join(GAAS, 'UNK00001.1.gz'));
let folder;
const file = (name) => join(folder, name);

beforeAll(() => {
  if (!available) return;
  folder = mkdtempSync(join(tmpdir(), 'hall-gaas-'));
  for (const name of readdirSync(GAAS)) {
    const bytes = readFileSync(join(GAAS, name));
    writeFileSync(file(name.replace(/\.gz$/, '')), name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  }
  writeFileSync(file('gaas.win'), '\nwannier_plot = true\nwannier_plot_supercell = 2\n', { flag: 'a' });
  execFileSync('wannier90.x', ['gaas'], { cwd: folder, stdio: 'ignore' });
  return () => rmSync(folder, { recursive: true });
});
beforeEach((context) => context.skip(!available, 'Wannier90 or its examples are not installed'));

/** The first function as [cell][point][re, im]. */
async function firstFunction(cells, options) {
  const functions = await readWannierFunctions(file('gaas'), options);
  const points = functions.grid.reduce((product, count) => product * count);
  const values = cells.map(() => new Float64Array(2 * points));
  const notes = await functions.scan(cells, ({ first, count, values: piece }) =>
    values.forEach((own, cell) =>
      own.set(piece.subarray(8 * count * cell, 8 * count * cell + 2 * count), 2 * first),
    ),
  );
  return { grid: functions.grid, values, notes };
}

const box = (from, to) => {
  const side = to - from + 1;
  return Array.from({ length: side ** 3 }, (_, i) =>
    [0, 1, 2].map((axis) => from + (Math.floor(i / side ** axis) % side)),
  );
};

test("the functions of GaAs are normalised, and are those of Wannier90's own plot", async () => {
  const cells = box(-1, 2);
  // This limit takes several passes over the files.
  const { grid, values, notes } = await firstFunction(cells, { memoryLimit: 6e6 });
  // The text files have seven decimals.
  expect(values.reduce((sum, own) => sum + own.reduce((squares, x) => squares + x * x, 0), 0)).toBeCloseTo(
    1,
    5,
  );
  expect(notes).toEqual([]);

  // The plot starts one step before the cell (−1, −1, −1), and has a real factor and a phase of its own.
  const numbers = readFileSync(file('gaas_00001.xsf'), 'utf8')
    .split(/BEGIN_DATAGRID_3D\S*/)[1]
    .split('END')[0]
    .trim()
    .split(/\s+/)
    .map(Number);
  const [shape, plot] = [numbers.slice(0, 3), numbers.slice(15)];
  const [overlap, norms] = [
    [0, 0],
    [0, 0],
  ];
  plot.forEach((plotted, index) => {
    const steps = [
      index % shape[0],
      Math.floor(index / shape[0]) % shape[1],
      Math.floor(index / (shape[0] * shape[1])),
    ].map((step, axis) => step - grid[axis] - 1);
    const home = steps.map((step, axis) => Math.floor(step / grid[axis]));
    const [i, j, l] = steps.map((step, axis) => step - home[axis] * grid[axis]);
    const own = values[cells.findIndex((cell) => cell.every((r, axis) => r === -home[axis]))];
    const [re, im] = own.subarray(2 * (i + grid[0] * (j + grid[1] * l)));
    if (re === 0 && im === 0) return;
    [overlap[0], overlap[1]] = [overlap[0] + plotted * re, overlap[1] + plotted * im];
    [norms[0], norms[1]] = [norms[0] + plotted ** 2, norms[1] + re * re + im * im];
  });
  expect(norms[1]).toBeGreaterThan(0.9);
  expect(Math.hypot(...overlap) / Math.sqrt(norms[0] * norms[1])).toBeCloseTo(1, 5);
});

test.for([0.9, 1.1])('refuses a band of %d times the norm, as of ultrasoft states', async (factor) => {
  const original = readFileSync(file('UNK00003.1'), 'utf8');
  const [header, ...lines] = original.trim().split('\n');
  const changed = lines.map((line, at) =>
    at < lines.length / 4 ? line.replace(/\S+/g, (x) => String(factor * x)) : line,
  );
  writeFileSync(file('UNK00003.1'), [header, ...changed, ''].join('\n'));
  const error = await firstFunction([[0, 0, 0]]).catch((thrown) => thrown);
  writeFileSync(file('UNK00003.1'), original);
  expect(error.message).toMatch(/UNK00003\.1: the norms .* norm-conserving/);
});

test('refuses states with other phases than those of the gauge, and missing files', async () => {
  for (const point of [2, 3, 5, 8]) {
    const [header, ...lines] = readFileSync(file(`UNK0000${point}.1`), 'utf8')
      .trim()
      .split('\n');
    writeFileSync(
      file(`UNK0000${point}.1`),
      [
        header,
        ...lines.map((line) =>
          line
            .trim()
            .split(/\s+/)
            .map((x) => -x)
            .join(' '),
        ),
        '',
      ].join('\n'),
    );
  }
  await expect(firstFunction([[0, 0, 0]])).rejects.toThrow(
    /UNK00001\.1: with the gauge of .*gaas\.chk.*do not localise/,
  );
  renameSync(file('UNK00008.1'), file('other'));
  await expect(firstFunction([[0, 0, 0]])).rejects.toThrow(/7 UNK files for its 8 k-points/);
});
