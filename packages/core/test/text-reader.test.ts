import { gzipSync } from 'node:zlib';
import { InputError, parseFortranNumber, readText, type Source } from '@hall/core';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';

const whole = (content: string | Uint8Array): Source => ({ name: 'in.dat', bytes: Buffer.from(content) });

const inPieces = (bytes: Uint8Array, length: number): Source => ({
  name: 'in.dat',
  async *stream() {
    for (let start = 0; start < bytes.length; start += length) yield bytes.subarray(start, start + length);
  },
});

/** Each line as its number followed by its values. Lines that start with # are comments. */
const rowsOf = (source: Source, kind: 'number' | 'integer' = 'number') =>
  readText(source, async (reader) => {
    const rows: number[][] = [];
    while (await reader.nextLine()) {
      if (reader.rest().startsWith('#')) continue;
      const row = [reader.line];
      while (!reader.atLineEnd()) row.push(kind === 'number' ? reader.number() : reader.integer(5));
      rows.push(row);
    }
    return rows;
  });

const valuesOf = async (text: string, kind?: 'integer') =>
  (await rowsOf(whole(text), kind)).flatMap((row) => row.slice(1));

describe('numbers', () => {
  test.each([
    ['1 -2.5 +.25 3. 1e2 1.5D-01 -2d+1', [1, -2.5, 0.25, 3, 100, 0.15, -20]],
    ['0.12345678-100 -0.5+101', [0.12345678e-100, -0.5e101]],
    ['0.123456-100.654321-2.000000', [0.123456, -100.654321, -2]],
    ['-0.10000000E+01-0.20000000E-03', [-1, -0.0002]],
    ['0.10000000-100-0.20000000E+00', [1e-101, -0.2]],
    ['    0.100000    0.200000    0.300000    0.40000012345.678901', [0.1, 0.2, 0.3, 0.4, 12345.678901]],
    ['1.4340702352788999 0.1E-30 1e-400', [1.4340702352788999, 1e-31, 0]],
  ])('%s', async (text, expected) => {
    expect(await valuesOf(`${text}\n`)).toEqual(expected);
  });

  test('are rounded exactly as the language rounds them', async () => {
    const random = seededRandom(1);
    const words = Array.from({ length: 20_000 }, (_, i) =>
      i % 2 ? (random() * 10 ** (40 * random())).toExponential(i % 19) : (1000 * random()).toFixed(i % 17),
    );
    expect(await valuesOf(`${words.join('\n')}\n`)).toEqual(words.map(Number));
  });

  test('integers may touch in I5 columns, and need not keep to them', async () => {
    expect(await valuesOf('   -3-1000    110000\n1000010001   12\n1 1 12 345\n', 'integer')).toEqual([
      -3, -1000, 1, 10000, 10000, 10001, 12, 1, 1, 12, 345,
    ]);
  });

  test.each([
    ['************', /too large for its Fortran format/],
    ['0.5************', /too large for its Fortran format/],
    ['NaN', /not a finite number/],
    ['-Infinity', /not a finite number/],
    ['1e999', /not a finite number/],
    ['0,5', /"0,5" is not a number/],
    ['1.2.3', /not a number/],
    ['1.5E', /not a number/],
    ['- 1', /not a number/],
    ['.', /not a number/],
  ])('%s is refused with its line', async (word, message) => {
    const error = await valuesOf(`1\n\n2 ${word} 3\n`).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ file: 'in.dat', line: 3, problem: expect.stringMatching(message) });
  });

  test('a real is not an integer', async () => {
    await expect(valuesOf('1 2.0\n', 'integer')).rejects.toThrow(/"2.0" is not a whole number/);
  });

  test('one word parses alone', () => {
    expect(['6.4d0', '-.5', '0.1-100'].map(parseFortranNumber)).toEqual([6.4, -0.5, 1e-101]);
    for (const word of ['', '1-5', '0x10', 'NaN', '1e999', '1 2'])
      expect(parseFortranNumber(word)).toBeUndefined();
  });
});

describe('the end of a file', () => {
  const text = ' 0.11111111E+00 -0.22222222E-01\n 0.33333333E-02 -0.44444444E-10';

  test('needs no line break', async () => {
    expect((await valuesOf(text)).at(-1)).toBe(-0.44444444e-10);
    expect(await valuesOf('0.5 0.5 0.5\n0.5 0')).toEqual([0.5, 0.5, 0.5, 0.5, 0]);
  });

  test('is refused anywhere inside the last number', async () => {
    for (let lost = 1; lost < 15; lost++) {
      await expect(valuesOf(text.slice(0, -lost))).rejects.toThrow(/in.dat:2: .*cut short/);
    }
    await expect(valuesOf('    0    4    0\n    0    0   1', 'integer')).rejects.toThrow(/cut short/);
  });

  test('is named where more is required', async () => {
    const twoLines = (content: string) =>
      readText(whole(content), async (reader) => {
        await reader.requireLine('the title');
        await reader.requireLine('the count');
      });
    await expect(twoLines('')).rejects.toThrow(/in.dat:1: the file is empty/);
    await expect(twoLines('title\n')).rejects.toThrow(/in.dat:1: the file ends before the count/);
  });
});

describe('encodings and line ends', () => {
  const text = '# café\n1.5\t-2\n\n  \n3e1 4\n';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  const forms = {
    plain: Buffer.from(text),
    CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
    CR: Buffer.from(text.replaceAll('\n', '\r')),
    'no final break': Buffer.from(text.trimEnd()),
    'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
    'Latin-1': Buffer.from(text, 'latin1'),
    'UTF-16LE': utf16(`\ufeff${text}`),
    'UTF-16BE': utf16(`\ufeff${text}`).swap16(),
    gzip: gzipSync(text),
    'gzipped UTF-16': gzipSync(utf16(`\ufeff${text}`)),
  };

  test.each(Object.entries(forms))('%s reads the same wherever chunks end', async (_, bytes) => {
    for (const length of [1, 2, 3, 5, 7, 1000]) {
      expect(await rowsOf(inPieces(bytes, length))).toEqual([
        [2, 1.5, -2],
        [5, 30, 4],
      ]);
    }
  });

  test("a browser's File is a source", async () => {
    expect(await rowsOf(new File([gzipSync('7\n')], 'in.gz'))).toEqual([[1, 7]]);
  });

  test('a line may be longer than the buffer', async () => {
    const [row] = await rowsOf(inPieces(Buffer.from('1 '.repeat(100_000)), 4096));
    expect(row).toHaveLength(100_001);
  });
});

describe('failures of the source', () => {
  const packed = gzipSync('1 2 3\n'.repeat(50_000));

  test('gzip that is cut short or damaged is refused', async () => {
    const wrongChecksum = packed.map((byte, at) => (at === packed.length - 6 ? byte ^ 1 : byte));
    for (const bytes of [
      packed.subarray(0, 5),
      packed.subarray(0, 200),
      packed.subarray(0, -1),
      wrongChecksum,
    ]) {
      await expect(rowsOf(whole(bytes))).rejects.toThrow(/in.dat.*cut short or damaged/);
    }
  });

  test('other archives are named', async () => {
    await expect(rowsOf(whole('PK\x03\x04'))).rejects.toThrow(/packed with zip/);
  });

  test("a stream's own error passes through decompression", async () => {
    async function* stream() {
      yield packed.subarray(0, 100);
      throw new Error('disk gone');
    }
    await expect(rowsOf({ name: 'in.gz', stream })).rejects.toThrow('disk gone');
  });

  test('an abort stops an endless source and releases it', async () => {
    const controller = new AbortController();
    let released = false;
    async function* stream() {
      try {
        for (;;) yield Buffer.from('1 2 3 4 5\n');
      } finally {
        released = true;
      }
    }
    const reading = readText(
      { name: 'endless', stream },
      async (reader) => {
        while (await reader.nextLine()) if (reader.line === 10) controller.abort(new Error('enough'));
      },
      controller,
    );
    await expect(reading).rejects.toThrow('enough');
    expect(released).toBe(true);
  });
});
