import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

/** The packages that a built entry imports, directly or through its own files. */
function packagesOf(entry: string): string[] {
  const files = new Set([join(import.meta.dirname, '../dist', entry)]);
  const packages = new Set<string>();
  for (const file of files) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(/ from '(.*)';$/gm)) {
      if (name.startsWith('.')) files.add(join(dirname(file), name));
      else packages.add(name);
    }
  }
  return [...packages].sort();
}

test('the light entries load neither moyo nor ml-matrix', () => {
  expect(packagesOf('index.js')).toEqual(expect.arrayContaining(['@spglib/moyo-wasm', 'ml-matrix']));
  expect(packagesOf('point-groups.js')).toEqual(['@hall/core', '@hall/core/math']);
  expect(packagesOf('structures.js')).toEqual(['@hall/core', '@hall/core/formats', '@hall/core/math']);
});
