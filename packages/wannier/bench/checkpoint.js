// The whole way from checkpoint files on disk to a model, as bytes of the .mmn file each second.
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fileSource } from '@hall/core/node';
import { parseModel } from '@hall/wannier';
import { findModelFiles } from '@hall/wannier/node';
import { referencePath } from '../../../tools/testing/index.js';
import { generatedRun } from './generated-run.js';

const REPEATS = 3;

async function measure(task, contentOf) {
  const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
  const seed = join(folder, 'seed');
  const time = async (remark, options) => {
    let best = Infinity;
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const start = performance.now();
      // readModel would take the repeats from its cache.
      await parseModel((await findModelFiles(seed)).map(fileSource), options);
      best = Math.min(best, (performance.now() - start) / 1000);
    }
    const megabytes = statSync(`${seed}.mmn`).size / 1e6;
    const name = `${task}, ${megabytes.toFixed(0)} MB .mmn${remark}`;
    console.log(`${name.padEnd(60)}${best.toFixed(2)} s  ${(megabytes / best).toFixed(0)} MB/s`);
  };
  try {
    for (const kind of ['chk', 'eig', 'mmn', 'win']) await writeFile(`${seed}.${kind}`, contentOf(kind));
    await time('');
    await time(', midpoint', { positionFormula: 'midpoint' });
    await writeFile(`${seed}.spn`, contentOf('spn'));
    await time(', with .spn');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const iron = referencePath('wannier', 'Fe-small', 'Fe');
if (existsSync(`${iron}.win`)) {
  await measure('Fe, 30 bands, 18 functions', (kind) =>
    kind === 'win' ? readFileSync(`${iron}.win`) : gunzipSync(readFileSync(`${iron}.${kind}.gz`)),
  );
} else {
  console.log('The checkpoint of Fe is skipped: the reference data in ../shared are absent.');
}
const run = generatedRun({ bands: 72, size: 36, count: 6 });
await measure('72 bands, 36 functions', (kind) => run[kind]());
