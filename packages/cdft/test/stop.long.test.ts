// A run that is stopped anywhere goes on to the very same result.
import { dftBands, dftSupercell, localRunner, runDft } from '@hall/cdft';
import { pointFolder, threadedRunner } from '@hall/cdft/node';
import { RYDBERG } from '@hall/core';
import { existsSync, readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { at, iron, runner, scratchFolder } from './support.js';

const folder = scratchFolder();
const small = { ...iron, cutoff: 20 * RYDBERG, tolerance: 0.1, kPoints: { mesh: [2, 2, 1] } };
const constraint = { moments: [at(2, 0), at(2, 60)] };
const STOP = new Error('stop');

/** A runner and a signal that stop a run after so many steps of the `turn`th call of one task of its threads. */
function stopIn(given, task, turn, steps) {
  const controller = new AbortController();
  const { signal } = controller;
  let left = Infinity;
  // The run asks this after each step.
  signal.throwIfAborted = () => {
    if (--left === 0) controller.abort(STOP);
    if (signal.aborted) throw STOP;
  };
  async function start(...args) {
    const pool = await given.start(...args);
    const ask = (name, ...rest) => {
      if (name === task && --turn === 0) left = steps;
      return pool.ask(name, ...rest);
    };
    return { ...pool, ask };
  }
  return { runner: { ...given, start }, signal };
}

const bitsOf = ({ result, state }) => [
  { ...result, timing: 0, settings: { ...result.settings, threads: 0 } },
  state.density.map((field) => Buffer.from(field.buffer).toString('base64')),
];

/** Counts the k-points that a call solves, as opposed to those that it starts with. */
function counting(solved) {
  let last = Infinity;
  return ({ done }) => {
    if (done > last) solved.count++;
    last = done;
  };
}

const all = { count: 0 };
const whole = await runDft(small, { constraint, runner, onProgress: counting(all) });

test('no k-point is solved twice, whatever the step and the threads at which a run is stopped', async () => {
  const [path, solved] = [join(folder, 'pieces'), { count: 0 }];
  const control = () => ({ constraint, runner, keep: pointFolder(path), onProgress: counting(solved) });
  for (const stop of [
    [runner, 'solve', 1, 20],
    [runner, 'solve', 1, 500],
    [runner, 'openSubspaces', 1, 6],
    [runner, 'subspaceEnergies', 1, 2],
    [runner, 'density', 1, 1],
    [runner, 'density', 1, 6],
    [threadedRunner({ threads: 2 }), 'solve', 1, 30],
    [runner, 'solve', 2, 30],
    [runner, 'nonlocalTerms', 1, 3],
  ])
    await expect(runDft(small, { ...control(), ...stopIn(...stop) }), stop.join()).rejects.toBe(STOP);
  expect(bitsOf(await runDft(small, control()))).toEqual(bitsOf(whole));
  expect(solved).toEqual(all);
  expect(existsSync(path)).toBe(false);
});

test('the other kernels go on from the same orbitals', async () => {
  const [control, solved] = [{ constraint, keep: pointFolder(join(folder, 'kernels')) }, { count: 0 }];
  const counted = { ...control, onProgress: counting(solved) };
  await expect(runDft(small, { ...counted, ...stopIn(runner, 'nonlocalTerms', 1, 1) })).rejects.toBe(STOP);
  const { result } = await runDft(small, { ...counted, runner: localRunner() });
  expect(result.energy.value).toBeCloseTo(whole.result.energy.value, 9);
  expect(solved).toEqual(all);
});

test('damaged k-points, and those of other inputs, are not used', async () => {
  const path = join(folder, 'damaged');
  const control = { constraint, runner, keep: pointFolder(path) };
  const stop = (system) =>
    expect(runDft(system, { ...control, ...stopIn(runner, 'density', 1, 1) })).rejects.toBe(STOP);
  await stop({ ...small, charge: 0.1 });
  expect(readdirSync(path)).toContain('loop.point');
  await stop(small);
  truncateSync(join(path, 'block-2.point'), 5000);
  const solved = { count: 0 };
  expect(bitsOf(await runDft(small, { ...control, onProgress: counting(solved) }))).toEqual(bitsOf(whole));
  expect(solved).toEqual(all);
});

test('bands go on from their finished k-points', async () => {
  const kPoints = [0, 0.1, 0.2].map((x) => [x, 0, 0.3]);
  const [control, seen] = [{ runner, bands: 10, keep: pointFolder(join(folder, 'bands')) }, []];
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 2 && controller.abort(STOP);
  await expect(dftBands(whole, kPoints, { ...control, signal: controller.signal, onProgress })).rejects.toBe(
    STOP,
  );
  const resumed = await dftBands(whole, kPoints, {
    ...control,
    onProgress: ({ done }) => seen.push(done),
  });
  expect(seen).toEqual([2, 3]);
  expect(resumed).toEqual(await dftBands(whole, kPoints, { runner, bands: 10 }));
});

test.for([1, 2])('a timer stops %i threads within their first k-point', async (threads) => {
  const { system } = await dftSupercell(iron, [2, 2, 1]);
  const large = {
    ...system,
    kPoints: {
      points: [
        [0, 0, 0.25],
        [0.2, 0.1, 0],
      ],
    },
    symmetry: 'none',
  };
  const [controller, seen] = [new AbortController(), []];
  const chosen = threads === 1 ? localRunner() : threadedRunner({ threads, backend: 'wasm' });
  // The timer starts with the work on the k-points.
  const start = async (...args) => {
    const pool = await chosen.start(...args);
    return { ...pool, ask: (...task) => (setTimeout(() => controller.abort(STOP), 100), pool.ask(...task)) };
  };
  const control = {
    runner: { ...chosen, start },
    signal: controller.signal,
    onProgress: ({ done }) => seen.push(done),
  };
  await expect(runDft(large, control)).rejects.toBe(STOP);
  expect(seen).toEqual([0]);
});
