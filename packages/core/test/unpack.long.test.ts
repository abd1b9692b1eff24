// Archives that expand without end.
import { type Source, streamBytes } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { compress as bzip2 } from 'compress-utils/bz2';
import { compress as xz } from 'compress-utils/xz';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';

const MIB = 2 ** 20;
const BLANK = Buffer.alloc(4 * MIB, '\n');

async function expectRefused(source: Source): Promise<void> {
  let bytes = 0;
  const read = async () => {
    for await (const chunk of streamBytes(source)) bytes += chunk.length;
  };
  await expect(read()).rejects.toThrow(/expands to over 256 MiB/);
  expect(bytes).toBeGreaterThan(250 * MIB);
  expect(bytes).toBeLessThan(512 * MIB);
}

test.for(Object.entries({ xz, bzip2 }))('endless %s is refused', async ([, pack]) => {
  const packed = await pack(BLANK, { level: 1 });
  await expectRefused({
    name: 'endless',
    async *stream() {
      for (;;) yield packed;
    },
  });
});

test.for(['once', 'twice'])('16 GiB in a file that is gzipped %s are refused', async (times) => {
  const folder = mkdtempSync(join(tmpdir(), 'hall-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const once = Buffer.concat(Array(4096).fill(gzipSync(BLANK)));
  writeFileSync(join(folder, 'blank'), times === 'once' ? once : gzipSync(once));
  await expectRefused(fileSource(join(folder, 'blank')));
});
