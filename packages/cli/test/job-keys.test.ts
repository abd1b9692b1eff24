// A wrong value in a job file is named, with what was expected.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TOPOLOGICAL_HALL_OPTIONS } from '@hall/skyrmion';
import { readJob } from '../dist/skyrmion/job.js';
import { folder } from './hall.js';

const SETTING_NAMES = Object.keys(
  TOPOLOGICAL_HALL_OPTIONS.omit({ runner: true, onProgress: true, signal: true }).shape,
);

const source = { kind: 'double-exchange', lattice: 'square', coupling: 5 };

function problemOf(keys) {
  const file = join(folder, 'job.json');
  writeFileSync(file, JSON.stringify({ source, cell: 8, texture: { kind: 'uniform' }, ...keys }));
  return readJob(file).catch(({ problem }) => problem);
}

test.for([
  [{ mesh: '8x8' }, 'mesh: expected a whole number, or a list of 3 whole numbers, but found "8x8"'],
  [{ mesh: [8, 8] }, 'mesh: expected a whole number, or a list of 3 whole numbers, but found [8,8]'],
  [{ mesh: [8, 8, 1.5] }, 'mesh[2]: expected a whole number, but found 1.5'],
  [{ mesh: 1e17 }, 'mesh: expected at most 9007199254740991, but found 100000000000000000'],
  [
    { fermi: { from: 1, to: 2 } },
    'fermi.count: expected a whole number from 2 up to 20000, but it is missing',
  ],
  [{ fermi: { from: 1, to: 2, count: 1 } }, 'fermi.count: expected at least 2, but found 1'],
  [{ responses: ['Spin'] }, 'responses[0]: expected "charge" or "spin" or "orbital", but found "Spin"'],
  [{ estimate: { conductivity: '1' } }, 'estimate.conductivity: expected a number, but found "1"'],
  [{ source: { kind: 'fitted', file: '' } }, 'source.file: expected a text that is not empty, but found ""'],
  [{ source: { kind: 'x' } }, /^source\.kind: expected "fitted" or .*"double-exchange", but found "x"$/],
  [{ mseh: 1 }, /^there is no key "mseh", only mesh, /],
])('%j', async ([keys, message]) => expect(await problemOf(keys)).toMatch(message));

test('every key says what it expects', async () => {
  for (const wrong of [null, [[null]], { x: null }]) {
    for (const key of [...SETTING_NAMES, 'schema', 'name', 'source', 'cell', 'texture'])
      expect(await problemOf({ [key]: wrong })).toMatch(
        new RegExp(`^${key}\\S*: (expected|there is no key) `),
      );
    for (const key of ['kind', 'lattice', 'model', 'coupling', 'sites', 'sheet'])
      expect(await problemOf({ source: { ...source, [key]: wrong } })).toMatch(`source.${key}`);
  }
});
