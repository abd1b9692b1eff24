import { streamBytes } from '@hall/core';
import { storedNames, unpackedName } from '@hall/core/formats';
import { compress as bzip2 } from 'compress-utils/bz2';
import { compress as xz } from 'compress-utils/xz';
import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';

const TEXT = Array.from({ length: 6000 }, (_, i) => `${i} ${Math.sin(i)}\n`).join('');
const PACKERS = { gzip: gzipSync, xz, bzip2 };

async function contentOf(bytes: Uint8Array, chunkLength = Infinity): Promise<string> {
  async function* stream() {
    for (let at = 0; at < bytes.length; at += chunkLength) yield bytes.subarray(at, at + chunkLength);
  }
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamBytes({ name: 'in.dat', stream })) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

test.for([
  'xz -9e',
  'xz -T2 --block-size=20000',
  'xz --check=sha256',
  'xz --check=crc32',
  'xz --check=none',
  'bzip2 -1',
  'bzip2 -9',
])('reads what %s writes', async (command, context) => {
  const [program, ...flags] = command.split(' ');
  const { stdout, error } = spawnSync(program, flags, { input: TEXT });
  context.skip(error !== undefined, `${program} is not installed`);
  expect(await contentOf(stdout)).toBe(TEXT);
});

test.for([
  ['-F lzma', /packed with the old lzma format/],
  ['--lzma2=dict=256MiB,mf=hc3', /dictionary of over 192 MiB/],
] as const)('what xz %s writes is refused by name', async ([flags, message], context) => {
  const { stdout, status } = spawnSync('xz', flags.split(' '), { input: '1\n' });
  context.skip(status !== 0, 'xz is not installed, or lacks memory');
  await expect(contentOf(stdout)).rejects.toThrow(message);
});

describe.each(['xz', 'bzip2'] as const)('%s', (format) => {
  const pack = async (text: string) => Buffer.from(await PACKERS[format](Buffer.from(text), { level: 1 }));
  const short = TEXT.slice(0, 300);

  test('joined streams are read whole, wherever chunks end', async () => {
    const joined = Buffer.concat(await Promise.all([short, '', 'end\n'].map(pack)));
    for (const length of [1, 7, Infinity]) expect(await contentOf(joined, length)).toBe(`${short}end\n`);
    expect(await contentOf(await pack(''))).toBe('');
  });

  test('two files are read at once', async () => {
    const texts = [TEXT, TEXT.replaceAll('0', '9')];
    expect(await Promise.all(texts.map(async (text) => contentOf(await pack(text), 999)))).toEqual(texts);
  });

  test('a cut anywhere is refused, also in a later stream', async () => {
    const one = await pack(short);
    const two = Buffer.concat([one, one]);
    for (let length = 6; length < two.length; length++) {
      if (length === one.length) continue;
      await expect(contentOf(two.subarray(0, length))).rejects.toThrow(/in.dat.*cut short or damaged/);
    }
  });

  test('damage gives an error or the true content', async () => {
    const packed = await pack(short);
    // The first bytes stay, since without them the file is not a packed one.
    const read = (rest: Uint8Array) => contentOf(Buffer.concat([packed.subarray(0, 6), rest]));
    await fuzz(packed.subarray(6), read, { check: (text: string) => expect(text).toBe(short), cases: 300 });
  });

  test('a reader that stops early releases an endless source', async () => {
    const packed = await pack(short);
    let released = false;
    async function* stream() {
      try {
        for (;;) yield packed;
      } finally {
        released = true;
      }
    }
    const chunks = streamBytes({ name: 'endless', stream });
    await chunks.next();
    await chunks.return();
    expect(released).toBe(true);
  });
});

test('a file may be packed twice, but not three times', async () => {
  const twice = gzipSync(await xz(Buffer.from('1 2\n')));
  expect(await contentOf(twice)).toBe('1 2\n');
  await expect(contentOf(await bzip2(twice))).rejects.toThrow(/packed more than twice/);
});

test('every stored name leads back to the plain one', () => {
  expect(storedNames('a.chk')).toEqual(['a.chk', 'a.chk.gz', 'a.chk.xz', 'a.chk.bz2', 'a.chk.lzma']);
  for (const name of [...storedNames('a.chk'), 'a.chk.XZ']) expect(unpackedName(name)).toBe('a.chk');
});
