// Speed of the text reader on numbers in Wannier90's formats, against plain gunzip of the same data.
import { compress as bzip2 } from 'compress-utils/bz2';
import { compress as xz } from 'compress-utils/xz';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { readText } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { bestTime, seededRandom } from '../../../tools/testing/index.js';

const LINES = 800_000;
const random = seededRandom(1);
const exponential = () =>
  `${random() < 0 ? '-' : ' '}0.${Math.floor(55e6 + 44e6 * random())}E-0${Math.floor(5 + 4 * random())}`;
const FORMATS = {
  'F18.12, as in .mmn': () => random().toFixed(12).padStart(18),
  'E15.8, as in _tb.dat': () => exponential().padStart(16),
};

function sumBufferedLines(reader) {
  let sum = 0;
  do sum += reader.number() + reader.number();
  while (reader.tryLine());
  return sum;
}

async function readingTime(path) {
  let best = Infinity;
  for (let repeat = 0; repeat < 3; repeat++) {
    const start = performance.now();
    await readText(fileSource(path), async (reader) => {
      while (await reader.nextLine()) sumBufferedLines(reader);
    });
    best = Math.min(best, performance.now() - start);
  }
  return best / 1000;
}

const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
try {
  for (const [format, field] of Object.entries(FORMATS)) {
    const text = Buffer.from(Array.from({ length: LINES }, () => `${field()}${field()}\n`).join(''));
    const packed = gzipSync(text);
    const gunzip = bestTime(() => gunzipSync(packed));
    console.log(`${format}: ${(text.length / 1e6).toFixed(0)} MB, gunzip alone ${gunzip.toFixed(2)} s`);
    const kinds = {
      plain: text,
      gzipped: packed,
      xz: await xz(text, { level: 1 }),
      bzip2: await bzip2(text),
    };
    for (const [kind, bytes] of Object.entries(kinds)) {
      writeFileSync(join(folder, kind), bytes);
      const seconds = await readingTime(join(folder, kind));
      const speed = (text.length / 1e6 / seconds).toFixed(0);
      console.log(
        `  ${kind.padEnd(8)} ${speed.padStart(4)} MB/s  ${(seconds / gunzip).toFixed(1)}× the time of gunzip`,
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
