import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findMetal, METALS } from '@hall/metals';
import { readyMetals } from '@hall/metals/node';
import { expect, test } from 'vitest';

test('the spheres of all 29 rows nearly touch, which a misprint in Table I would spoil', () => {
  expect(new Set(METALS.map(({ name }) => name)).size).toBe(29);
  for (const { name, lattice, a, c, radius } of METALS) {
    const bond = {
      bcc: (a * 3 ** 0.5) / 2,
      fcc: a / 2 ** 0.5,
      hcp: Math.min(a, Math.hypot(a / 3 ** 0.5, c / 2)),
    };
    expect(Math.abs((2 * radius) / bond[lattice] - 0.955), name).toBeLessThan(0.025);
  }
});

test('a name is found in any case, and one that leaves the order open is refused', () => {
  expect(findMetal('fe-f')).toMatchObject({ label: 'bcc Fe (F)', order: 'ferromagnetic' });
  expect(() => findMetal('Cr')).toThrow(/Cr-N \(nonmagnetic\) or Cr-AF \(antiferromagnetic\)/);
  expect(() => findMetal('Si')).toThrow(/no metal called "Si".*Ti, V/s);
});

test('each row has a file, each file has a row, and all take under 40 MB', () => {
  const files = readyMetals().map(({ file }) => file);
  expect(files.map((file) => basename(file)).sort()).toEqual(
    readdirSync(join(import.meta.dirname, '../models')).sort(),
  );
  expect(files.reduce((sum, file) => sum + statSync(file).size, 0)).toBeLessThan(40e6);
});
