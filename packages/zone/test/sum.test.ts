import { sumOverZone } from '@hall/zone';
import { threadedRunner } from '@hall/zone/node';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { taskOf } from './integrands.js';

const runnerWith = (threads, rest) => threadedRunner({ threads, backend: 'wasm', ...rest });

test.for([
  [30, 30, 30],
  [31, 24, 17],
])('gives the means of smooth functions on the mesh %i, %i, %i', async (mesh) => {
  const { value, timing } = await sumOverZone(taskOf('smooth'), { mesh });
  expect(maxDifference(value, [1, 3 ** -0.5, 1 / 8, 0])).toBeLessThan(1e-12);
  expect(timing.kPoints).toBeGreaterThanOrEqual(mesh[0] * mesh[1] * mesh[2]);
});

test('the mesh is centred on Γ', async () => {
  const { value } = await sumOverZone(taskOf('smooth'), { mesh: [1, 1, 1] });
  expect([...value]).toEqual([1, 1 / 3, 1, 1]);
});

test('the bits do not depend on the number of threads', async () => {
  const sums = [];
  for (const threads of [1, 2, 5])
    sums.push(await sumOverZone(taskOf('smooth'), { mesh: [40, 33, 29], runner: runnerWith(threads) }));
  expect(sums.map(({ threads }) => threads)).toEqual([1, 2, 5]);
  for (const { value, error } of sums) expect([value, error]).toEqual([sums[0].value, sums[0].error]);
});

test('threads give way to the memory limit, and a task too large is refused before it is prepared', async () => {
  const task = taskOf('smooth', { bytes: { shared: 1e9, perThread: 1e9 } });
  const mesh = [4, 4, 4];
  expect((await sumOverZone(task, { mesh, runner: runnerWith(8, { memoryLimit: 3.5e9 }) })).threads).toBe(2);
  const unprepared = { ...task, prepare: () => expect.unreachable() };
  await expect(
    sumOverZone(unprepared, { mesh, runner: runnerWith(1, { memoryLimit: 1.5e9 }) }),
  ).rejects.toThrow(/GB of memory/);
});

describe.each([1, 2])('on %i threads', (threads) => {
  test('progress rises to the total', async () => {
    const reports = [];
    await sumOverZone(taskOf('ball'), {
      mesh: [20, 20, 20],
      runner: runnerWith(threads),
      onProgress: (report) => reports.push(report),
    });
    expect(reports.length).toBeGreaterThan(5);
    expect(reports.every(({ done }, i) => i === 0 || done > reports[i - 1].done)).toBe(true);
    expect(reports.at(-1)).toEqual({ done: 8000, total: 8000 });
  });

  test('a timer can cancel a sum of 10^12 points', async () => {
    const options = { mesh: [1e4, 1e4, 1e4], runner: runnerWith(threads), signal: AbortSignal.timeout(500) };
    await expect(sumOverZone(taskOf('ball'), options)).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('a failing or infinite integrand gives an error, not a number', async () => {
    const options = { mesh: [20, 20, 20], runner: runnerWith(threads) };
    await expect(sumOverZone(taskOf('broken'), options)).rejects.toThrow('the integrand broke');
    await expect(sumOverZone(taskOf('singular'), options)).rejects.toThrow(/not finite/);
    const unbuilt = taskOf('smooth', { prepare: () => undefined });
    await expect(sumOverZone(unbuilt, options)).rejects.toThrow(/destructure/);
  });
});
