// Damaged text gives numbers or a clear error, in every encoding. Structures are fuzzed in @hall/symmetry.
import { readText } from '@hall/core';
import { PairReader } from '@hall/core/formats';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';

const TABLE = '    1   -2  0.125000 -1.5D-01\r\n\n    3    4-10.250000 0.15-100\n10000-1000  1.000000 2E+3\n';

const rowsOf = (content) =>
  readText({ name: 'in.dat', bytes: Buffer.from(content) }, async (reader) => {
    const rows = [];
    while (await reader.nextLine()) {
      rows.push([reader.integer(5), reader.integer(5), reader.number(), reader.number()]);
      reader.endLine();
    }
    return rows;
  });

test.for([
  ['UTF-8', TABLE],
  ['UTF-16', Buffer.from(`\ufeff${TABLE}`, 'utf16le')],
  ['gzip', gzipSync(TABLE)],
])('a table in %s', ([, sample]) => fuzz(sample, rowsOf, { cases: 400 }));

test('the quick reader of pairs accepts only what the plain one does, with the same values', () => {
  const count = 12;
  const column = (x) => x.toFixed(12).padStart(18);
  const sample = Array.from({ length: count }, (_, i) => `${column(Math.sin(i))}${column(-i / 7)}\n`).join(
    '',
  );
  const quick = async (source) => {
    const values = new Float64Array(2 * count);
    await new PairReader(source).pairs(values, 'the last pair');
    return [...values];
  };
  const plain = (source) =>
    readText(source, async (reader) => {
      const values = [];
      while (values.length < 2 * count) {
        await reader.requireLine('the last pair');
        values.push(reader.number(), reader.number());
        reader.endLine();
      }
      return values;
    });
  const read = async (text) => {
    const source = { name: 'in.dat', bytes: Buffer.from(text) };
    return { source, values: await quick(source) };
  };
  const check = async ({ source, values }) => expect(values).toEqual(await plain(source));
  return fuzz(sample, read, { check, cases: 1000 });
});
