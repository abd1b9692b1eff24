// Helpers for the tests and benchmarks of every package.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const sharedData = join(import.meta.dirname, '../../../shared/data');

/** A path in the reference data, which lie beside the repository and may be absent. */
export const referencePath = (...parts) => join(sharedData, ...parts);

/** Skips the running test, with a note, where the reference data are absent. */
export function needReferenceData(context) {
  if (!existsSync(sharedData)) context.skip('the reference data in ../shared are absent');
}

export const hasProgram = (name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0;

/** Uniform numbers in [−1, 1) from a seed, by Marsaglia's 32-bit xorshift. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state | 0) / 2 ** 31;
  };
}

/** The largest difference between two equally shaped nests of arrays; NaN if either holds one. */
export function maxDifference(a, b) {
  if (typeof a === 'number') return Math.abs(a - b);
  if (a.length !== b.length) throw new Error(`lengths differ: ${a.length} and ${b.length}`);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, maxDifference(a[i], b[i]));
  return largest;
}

/** The shortest time of one call in seconds, over repeats that take about `seconds` in all. */
export function bestTime(run, seconds = 0.5) {
  let best = Infinity;
  const end = performance.now() + 1000 * seconds;
  for (let repeat = 0; repeat < 2 || performance.now() < end; repeat++) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
  }
  return best / 1000;
}
