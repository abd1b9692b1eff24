import { pointFolder } from '@hall/cdft/node';
import { hasPoints } from '@hall/runs/node';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';

const scratch = mkdtempSync(join(tmpdir(), 'hall-points-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const RECORD = {
  name: 'k',
  lists: [Float64Array.of(0.5, -1e-300, 3).subarray(1), Int32Array.of(1, -2, 3)],
};

test('a record comes back with every bit, and only for its own inputs', async () => {
  const folder = join(scratch, 'own');
  const record = { ...RECORD, numbers: [-0, -Infinity, NaN, 0.1 + 0.2] };
  await pointFolder(folder)('these').put('a', record);
  expect(await pointFolder(folder)('these').get('a')).toEqual(record);
  expect(await pointFolder(folder)('these').get('b')).toBeUndefined();
  expect(await pointFolder(folder)('those').get('a')).toBeUndefined();
});

test('clearing spares the files of others, and a folder that cannot be made keeps nothing', async () => {
  const folder = join(scratch, 'shared');
  const records = pointFolder(folder)('');
  await records.put('a', RECORD);
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  await records.clear();
  expect(readdirSync(folder)).toEqual(['notes.txt']);
  const blocked = pointFolder(join(folder, 'notes.txt'))('');
  await blocked.put('a', RECORD);
  expect([await blocked.get('a'), hasPoints(join(folder, 'notes.txt'))]).toEqual([undefined, false]);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});

test('a damaged record is absent or whole', async () => {
  const folder = join(scratch, 'damaged');
  const [records, file] = [pointFolder(folder)(''), join(folder, 'a.point')];
  await records.put('a', RECORD);
  const read = async (bytes) => (writeFileSync(file, bytes), records.get('a'));
  await fuzz(readFileSync(file), read, { check: (record) => expect(record ?? RECORD).toEqual(RECORD) });
});

test('putting a record ends even if the working folder has been removed', () => {
  const script = `
    import { pointFolder } from '@hall/runs/node';
    import { mkdirSync, rmdirSync } from 'node:fs';
    mkdirSync(process.argv[1]);
    process.chdir(process.argv[1]);
    rmdirSync(process.cwd());
    await pointFolder('run/points')('these').put('a', {});`;
  const args = ['--input-type=module', '--eval', script, join(scratch, 'gone')];
  expect(spawnSync(process.execPath, args, { cwd: import.meta.dirname, timeout: 30_000 }).status).toBe(0);
});
