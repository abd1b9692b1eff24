import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';

const folder = mkdtempSync(join(tmpdir(), 'hall cache '));
afterAll(() => rmSync(folder, { recursive: true }));

async function infoInNewProcess(env, options = {}) {
  const script = `import('@hall/linalg/node').then((m) => console.log(JSON.stringify(m.loadBackend('auto', ${JSON.stringify(options)}).info)))`;
  const setting = { env: { ...process.env, ...env }, cwd: import.meta.dirname };
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', script], setting)).stdout);
}

const kernelsIn = (cache) =>
  readdirSync(cache)
    .filter((name) => name.startsWith('kernels'))
    .sort()
    .map((name) => join(cache, name));

/** The back ends of eight processes that start at once. */
async function crowd(env) {
  const infos = await Promise.all(Array.from({ length: 8 }, () => infoInNewProcess(env)));
  return [...new Set(infos.map(({ name }) => name))];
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
  expect(await crowd(env)).toEqual(['native']);
  const [library, ...others] = kernelsIn(env.HALL_CACHE_DIR);
  expect(others).toEqual([`${library}.sha256`, others[1], `${others[1]}.sha256`]);

  const { mtimeMs, size } = statSync(library);
  await infoInNewProcess(env);
  expect(statSync(library).mtimeMs).toBe(mtimeMs);
  truncateSync(library, 5000);
  expect((await infoInNewProcess(env)).name).toBe('native');
  expect(statSync(library).size).toBe(size);

  expect((await infoInNewProcess({ ...env, PATH: folder })).name, 'a node without a compiler').toBe('native');
  const { lanes } = await infoInNewProcess(env);
  expect(await infoInNewProcess(env, { maxLanes: 2 })).toMatchObject({ name: 'native', lanes: 2 });
  expect(kernelsIn(env.HALL_CACHE_DIR), 'one more library for each kind of CPU').toHaveLength(
    lanes > 2 ? 6 : 4,
  );
  expect(await infoInNewProcess(env)).toMatchObject({ name: 'native', lanes });
});

test('runs natively where the cache cannot be written, and names a LAPACK that cannot be loaded', async ({
  skip,
}) => {
  skip(!hasProgram('cc'), 'there is no C compiler');
  writeFileSync(join(folder, 'file'), '');
  const env = { HALL_CACHE_DIR: join(folder, 'file', 'cache'), HALL_LAPACK: 'none', TMPDIR: folder };
  expect(await crowd(env)).toEqual(['native']);
  expect((await infoInNewProcess(env)).lapack).toBeUndefined();
  await expect(infoInNewProcess({ HALL_LAPACK: join(folder, 'file') })).rejects.toThrow(/HALL_LAPACK/);
});
