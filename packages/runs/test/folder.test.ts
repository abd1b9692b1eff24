import { keyOf, RunFolder } from '@hall/runs/node';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const FORMAT = { index: 'index.json', schemas: ['test/1', 'test/2'] };

function scratch() {
  const path = mkdtempSync(join(tmpdir(), 'hall-runs-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

test('a key is the SHA-256 of sorted JSON, and tells apart what JSON would not', () => {
  const digest = createHash('sha256').update('[{"a":1,"b":[2]}]').digest('hex');
  expect(keyOf({ b: [2], c: undefined, a: 1 })).toBe(digest.slice(0, 20));
  const inputs = [
    null,
    NaN,
    Infinity,
    Float64Array.of(0),
    Int32Array.of(0, 0),
    Float64Array.of(1),
    new Set([1]),
  ];
  expect(new Set(inputs.map((input) => keyOf(input))).size).toBe(inputs.length);
});

test('the first claim writes the newest version, and later ones find it', async () => {
  const path = scratch();
  await new RunFolder(path).claim(FORMAT, { key: 'first' });
  expect(await new RunFolder(path).claim(FORMAT, { key: 'second' })).toEqual({
    schema: 'test/2',
    key: 'first',
  });
});

test("a folder with a user's files is refused and left alone", async () => {
  const path = scratch();
  writeFileSync(join(path, 'thesis.tex'), '');
  await expect(new RunFolder(path).claim(FORMAT, {})).rejects.toThrow(/holds other files/);
  expect(readdirSync(path)).toEqual(['thesis.tex']);
});

test('a shard makes the missing items of its turn, and leaves', async () => {
  const folder = new RunFolder(scratch(), { kind: 'shard', index: 0, count: 2 });
  const [names, made] = [['a', 'b', 'c', 'd', 'e'], []];
  await folder.write('c', 2);
  const work = folder.shareList(names, (at) => (made.push(at), folder.write(names[at], at)), {});
  await expect(work).rejects.toMatchObject({ reason: 'share-done' });
  expect(made).toEqual([0, 4]);
});
