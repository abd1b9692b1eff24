// The same job in other programs. Each returns `{ microseconds }` per k-point, or `{ skipped }` with the reason.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { referencePath } from '../../../tools/testing/index.js';
import { runPython } from '../../../tools/testing/peers.js';
import { LEVELS } from './job.js';

export function timeWannierBerri(fermiEnergy) {
  const packed = referencePath('wannier/Pt/Pt_tb.dat.gz');
  if (!existsSync(packed)) return { skipped: 'the reference data in ../shared are absent' };
  const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
  try {
    const file = join(folder, 'Pt_tb.dat');
    writeFileSync(file, gunzipSync(readFileSync(packed)));
    const result = runPython(referencePath('../peers/time_wannierberri.py'), [
      file,
      24,
      fermiEnergy,
      'all',
      LEVELS,
    ]);
    return result.skipped
      ? result
      : { microseconds: Object.values(result).reduce((sum, part) => sum + part.us_per_k, 0) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What numpy needs for the eigensystem and the 42 products of the direct route: 12 rotations of two each, and 18 currents. */
export function timeNumpyFloor(order) {
  const result = runPython(join(import.meta.dirname, '../../linalg/bench/time_numpy.py'), [order]);
  return result.skipped
    ? result
    : { microseconds: 1e6 * (result[order].eigensystem + (2 * 12 + 18) * result[order].product) };
}
