// Runs the command as a user does.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';

export const folder = mkdtempSync(join(tmpdir(), 'hall cli '));
afterAll(() => rmSync(folder, { recursive: true }));

export const HALL = [process.execPath, join(import.meta.dirname, '../bin/hall.js')];

/** `line` is split at spaces; `rest` are arguments that hold some. */
export function hall(line, ...rest) {
  return spawnSync(HALL[0], [HALL[1], ...line.split(' '), ...rest], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
}

/** Starts any program. `ended` resolves to what `hall` returns. */
export function start([program, ...args], env = {}) {
  const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return {
    child,
    ended: new Promise((resolve) =>
      child.on('close', (status, signal) => resolve({ status, signal, ...output })),
    ),
  };
}

export async function jsonOf({ ended }) {
  const { status, stdout, stderr } = await ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A document without what tells how it was computed. JSON keeps every bit of a number. */
export const bitsOf = (document) =>
  JSON.stringify(document, (name, value) =>
    ['timing', 'threads', 'modelFile'].includes(name) ? undefined : value,
  );

export const pointsOf = ({ timing }) => timing.kPoints + (timing.storedPoints ?? 0);

/** Every name below a folder, with its time and its content. */
export const snapshotOf = (name) =>
  ['.', ...readdirSync(join(folder, name), { recursive: true }).sort()].map((entry) => {
    const path = join(folder, name, entry);
    return [entry, statSync(path).mtimeMs, statSync(path).isFile() && readFileSync(path, 'base64')];
  });

export const needMpi = ({ skip }) =>
  skip(!hasProgram('mpirun') || !['orterun', 'prterun'].some(hasProgram), 'Open MPI is not installed');

export const MPIRUN = [
  'mpirun',
  '--allow-run-as-root',
  '--oversubscribe',
  '--bind-to',
  'none',
  '--mca',
  'oob_tcp_if_include',
  'lo',
];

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
