import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';

const folder = mkdtempSync(join(tmpdir(), 'hall cache '));
afterAll(() => rmSync(folder, { recursive: true }));

async function infoInNewProcess(env) {
  const script = "import('@hall/linalg/node').then((m) => console.log(JSON.stringify(m.loadBackend().info)))";
  const options = { env: { ...process.env, ...env }, cwd: import.meta.dirname };
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', script], options)).stdout);
}

test('falls back to wasm, and says why, when the compiler is missing or fails', async () => {
  expect(await infoInNewProcess({ HALL_CC: join(folder, 'no-cc') })).toMatchObject({
    name: 'wasm',
    fallbackReason: expect.stringMatching(/not found/),
  });
  expect((await infoInNewProcess({ HALL_CC: 'false' })).fallbackReason).toMatch(/failed/);
});

test('processes fill one cache at once, reuse it, and replace a damaged library', async ({ skip }) => {
  skip(!hasProgram('cc'), 'there is no C compiler');
  const env = { HALL_CACHE_DIR: join(folder, 'shared') };
  const infos = await Promise.all([1, 2].map(() => infoInNewProcess(env)));
  expect(infos.map(({ name }) => name)).toEqual(['native', 'native']);
  const [library, ...others] = readdirSync(env.HALL_CACHE_DIR)
    .sort()
    .map((name) => join(env.HALL_CACHE_DIR, name));
  expect(others).toEqual([`${library}.sha256`]);

  const { mtimeMs, size } = statSync(library);
  await infoInNewProcess(env);
  expect(statSync(library).mtimeMs).toBe(mtimeMs);
  truncateSync(library, 5000);
  expect((await infoInNewProcess(env)).name).toBe('native');
  expect(statSync(library).size).toBe(size);
});

test('runs natively where the cache cannot be written, and names a LAPACK that cannot be loaded', async ({
  skip,
}) => {
  skip(!hasProgram('cc'), 'there is no C compiler');
  writeFileSync(join(folder, 'file'), '');
  const info = await infoInNewProcess({ HALL_CACHE_DIR: join(folder, 'file', 'cache'), HALL_LAPACK: 'none' });
  expect([info.name, info.lapack]).toEqual(['native', undefined]);
  await expect(infoInNewProcess({ HALL_LAPACK: join(folder, 'file') })).rejects.toThrow(/HALL_LAPACK/);
});
