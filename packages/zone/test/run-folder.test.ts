import { pointsOf, sumOverZone } from '@hall/zone';
import { runStatus, threadedRunner } from '@hall/zone/node';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { taskOf } from './integrands.js';

const folder = mkdtempSync(join(tmpdir(), 'hall sums '));
afterAll(() => rmSync(folder, { recursive: true }));

const FIXED = { mesh: [30, 20, 26] };
const REFINED = { mesh: [8, 8, 8], tolerance: 0.01, maxPoints: 2e4 };
const [smooth, peak] = [taskOf('smooth'), taskOf('peak')];

function sumIn(name, task, options, more) {
  const runner = threadedRunner({ runDir: join(folder, name), backend: 'wasm', threads: 1, ...more });
  return sumOverZone(task, { ...options, runner });
}

const playing = (name, task, options, role) =>
  sumIn(name, task, options, { role }).catch(({ reason, message }) => reason ?? message);

function expectExact(found, whole) {
  expect([found.value, found.error, pointsOf(found.timing)]).toEqual([
    whole.value,
    whole.error,
    whole.timing.kPoints,
  ]);
}

test('any overlapping shards of any counts end in the same bits', async () => {
  const whole = await sumOverZone(smooth, FIXED);
  const random = seededRandom(3);
  const below = (limit) => Math.floor(Math.abs(random()) * limit);
  for (let trial = 0; trial < 12; trial++) {
    const roles = Array.from({ length: 1 + trial }, () => 2 + below(trial % 3 ? 9 : 300)).map((count) => ({
      kind: 'shard',
      index: below(count),
      count,
    }));
    // Started at once, they do not see each other's parts.
    const outcomes = await Promise.all(roles.map((role) => playing(`any-${trial}`, smooth, FIXED, role)));
    expect(new Set(outcomes)).toEqual(new Set(['share-done']));
    expectExact(await sumIn(`any-${trial}`, smooth, FIXED), whole);
  }
});

test('refinement goes through rounds of shards and merges, none of which gives a partial sum', async () => {
  const whole = await sumOverZone(peak, REFINED);
  const merge = () => playing('rounds', peak, REFINED, { kind: 'merge', count: 2, leastSeconds: 0 });
  expect(await merge()).toBe('missing');
  let [outcome, rounds] = ['next-round', 0];
  for (; outcome === 'next-round'; rounds++) {
    for (const index of [1, 0]) await playing('rounds', peak, REFINED, { kind: 'shard', index, count: 2 });
    outcome = await merge();
  }
  expect(rounds).toBeGreaterThan(3);
  expectExact(outcome, whole);
  expect(outcome.timing.kPoints).toBe(0);
});

test('a worker that dies fails the sum, and the rest is done once', async () => {
  const crashFile = join(folder, 'crash');
  const task = taskOf('smooth', { prepare: () => ({ ...smooth.prepare(), crashFile }), cost: 500 });
  writeFileSync(crashFile, '');
  await expect(sumIn('crashed', task, FIXED, { threads: 2 })).rejects.toThrow(/thread/);
  rmSync(crashFile);
  const again = await sumIn('crashed', task, FIXED, { threads: 2 });
  expectExact(again, await sumOverZone(task, FIXED));
  expect(again.timing.storedPoints).toBeGreaterThan(0);
});

test('any one file may be cut short, changed in a bit or lost', async () => {
  const whole = await sumOverZone(peak, REFINED);
  const stop = new AbortController();
  const onProgress = ({ done }) => done > 1500 && stop.abort();
  await expect(sumIn('sound', peak, { ...REFINED, signal: stop.signal, onProgress })).rejects.toThrow();
  const files = readdirSync(join(folder, 'sound'), { recursive: true }).filter((name) => /\/.*\./.test(name));
  expect(files.map((name) => name.split('.')[1])).toEqual(expect.arrayContaining(['json', 'part', 'total']));
  for (const [index, name] of files.entries()) {
    cpSync(join(folder, 'sound'), join(folder, `damaged-${index}`), { recursive: true });
    const file = join(folder, `damaged-${index}`, name);
    const bytes = readFileSync(file);
    bytes[bytes.length - 40] ^= 1;
    if (index % 3 === 2) rmSync(file);
    else writeFileSync(file, index % 3 ? bytes : bytes.subarray(0, bytes.length >> 1));
    expectExact(await sumIn(`damaged-${index}`, peak, REFINED), whole);
  }
});

test('an array that is changed in place between sums counts as another input', async () => {
  async function scan(steps) {
    const runner = threadedRunner({ runDir: join(folder, 'scan'), backend: 'wasm', threads: 1 });
    const inputs = new Float64Array(1);
    for (const step of steps)
      await sumOverZone({ ...smooth, inputs: inputs.fill(step) }, { mesh: [4, 4, 4], runner });
  }
  await scan([1, 2]);
  await scan([1, 2]);
  await expect(scan([1, 3])).rejects.toThrow(/other inputs/);
});

test('a folder of format 1 still opens, and goes on', async () => {
  const options = { mesh: [24, 24, 24] };
  cpSync(join(import.meta.dirname, 'fixtures/format-1'), join(folder, 'old'), { recursive: true });
  const { sums } = await runStatus(join(folder, 'old'));
  expect(sums.map(({ finished }) => finished)).toEqual([true, false]);
  const runner = threadedRunner({ runDir: join(folder, 'old'), backend: 'wasm' });
  const finished = await sumOverZone(taskOf('ball'), { mesh: [8, 8, 8], tolerance: 0.05, runner });
  expect(finished.timing.kPoints).toBe(0);
  expect(finished.value[0]).toBeCloseTo((4 * Math.PI * 0.37 ** 3) / 3, 1);
  const { value, timing } = await sumOverZone(smooth, { ...options, runner });
  expect([timing.storedPoints, pointsOf(timing)]).toEqual([sums[1].kPoints, 24 ** 3]);
  [1, 3 ** -0.5, 1 / 8, 0].forEach((mean, c) => expect(value[c]).toBeCloseTo(mean, 12));
});
