// Runs the command as a user does.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';

export const folder = mkdtempSync(join(tmpdir(), 'hall cli '));
afterAll(() => rmSync(folder, { recursive: true }));

/** `line` is split at spaces; `rest` are arguments that hold some. */
export function hall(line, ...rest) {
  const args = [join(import.meta.dirname, '../bin/hall.js'), ...line.split(' '), ...rest];
  return spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 });
}

export function hallJson(line, ...rest) {
  const { status, stdout, stderr } = hall(line, ...rest, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export function expectRefusal({ status, stdout, stderr }, message) {
  expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
}

/** A two-band Chern insulator, d = (sin x, sin y, 1 + cos x + cos y), as Wannier90's `_hr.dat` and `.win`. */
export function chernFiles(seed) {
  const blocks = {
    '0 0 0': [
      [1, 0],
      [0, 0],
      [0, 0],
      [-1, 0],
    ],
    '1 0 0': [
      [0.5, 0],
      [0, -0.5],
      [0, -0.5],
      [-0.5, 0],
    ],
    '-1 0 0': [
      [0.5, 0],
      [0, 0.5],
      [0, 0.5],
      [-0.5, 0],
    ],
    '0 1 0': [
      [0.5, 0],
      [0.5, 0],
      [-0.5, 0],
      [-0.5, 0],
    ],
    '0 -1 0': [
      [0.5, 0],
      [-0.5, 0],
      [0.5, 0],
      [-0.5, 0],
    ],
  };
  const terms = Object.entries(blocks).flatMap(([cell, block]) =>
    block.map(([re, im], at) => `${cell} ${1 + (at % 2)} ${1 + (at >> 1)} ${re.toFixed(6)} ${im.toFixed(6)}`),
  );
  return {
    [`${seed}_hr.dat`]: ['a Chern insulator', 2, 5, '1 1 1 1 1', ...terms, ''].join('\n'),
    [`${seed}_centres.xyz`]: '2\ncentres\nX 0 0 0\nX 0 0 0\n',
    [`${seed}.win`]:
      'num_wann = 2\nspin = up\nbegin unit_cell_cart\n3 0 0\n0 3 0\n0 0 20\nend unit_cell_cart\n',
  };
}
