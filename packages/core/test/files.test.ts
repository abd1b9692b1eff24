import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError, readText } from '@hall/core';
import { fileSource, writeFileAtomically } from '@hall/core/node';
import { afterEach, beforeEach, expect, test } from 'vitest';

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'hall core '))));
afterEach(() => rmSync(folder, { recursive: true }));

const sumOf = (path: string) =>
  readText(fileSource(path), async (reader) => {
    let sum = 0;
    while (reader.tryLine() || (await reader.nextLine())) sum += reader.number();
    return sum;
  });

test('a file of many chunks is read, gzipped or not, and refused when its gzip is cut', async () => {
  const count = 400_000;
  const text = Array.from({ length: count }, (_, i) => `${i + 1}\n`).join('');
  const path = join(folder, 'numbers.dat');
  for (const content of [text, gzipSync(text)]) {
    writeFileSync(path, content);
    expect(await sumOf(path)).toBe((count * (count + 1)) / 2);
  }
  writeFileSync(path, gzipSync(text).subarray(0, -3));
  await expect(sumOf(path)).rejects.toThrow(/numbers.dat.*cut short or damaged/);
});

test('a missing file or a folder is bad input', async () => {
  await expect(sumOf(join(folder, 'absent'))).rejects.toThrow(/absent: there is no such file/);
  await expect(sumOf(folder)).rejects.toThrow(InputError);
  await expect(writeFileAtomically(join(folder, 'absent', 'out'), '')).rejects.toThrow(InputError);
  await expect(writeFileAtomically(folder, '')).rejects.toThrow(/this is a folder/);
});

test('of rival writes one wins whole, and nothing else is left', async () => {
  const path = join(folder, 'out');
  const contents = ['a', 'b', 'c', 'd'].map((letter) => letter.repeat(2_000_000));
  await Promise.all(contents.map((content) => writeFileAtomically(path, content)));
  expect(contents.includes(readFileSync(path, 'utf8'))).toBe(true);
  expect(readdirSync(folder)).toEqual(['out']);
});

test('a failed write keeps the old content', async () => {
  const path = join(folder, 'out');
  writeFileSync(path, 'old');
  await expect(writeFileAtomically(path, 42 as unknown as string)).rejects.toThrow();
  expect(readFileSync(path, 'utf8')).toBe('old');
  expect(readdirSync(folder)).toEqual(['out']);
});

test('a write goes through a link and keeps it', async () => {
  const [target, link] = ['target', 'link'].map((name) => join(folder, name));
  writeFileSync(target, 'old');
  symlinkSync(target, link);
  await writeFileAtomically(link, 'new');
  expect(readFileSync(target, 'utf8')).toBe('new');
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});
