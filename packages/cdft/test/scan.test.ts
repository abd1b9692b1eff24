import { runDftScan } from '@hall/cdft';
import { scanFolder } from '@hall/cdft/node';
import { RYDBERG } from '@hall/core';
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { at, fixture, iron, runner, scratchFolder, solve } from './support.js';

const folder = scratchFolder();
const pointsOf = (size, angles) =>
  angles.map((angle) => ({ constraint: { moments: [at(size, 0), at(size, angle)] } }));
const POINTS = pointsOf(2, [40, 50, 60]);

async function scan(path, system = iron, points = POINTS, options = {}) {
  const computed = new Set();
  const onIteration = (_, point) => computed.add(point);
  const results = await runDftScan(system, points, {
    store: scanFolder(path),
    runner,
    onIteration,
    ...options,
  });
  return { results, computed: [...computed] };
}

test('a scan that is cut off goes on from its last point, and only with the same inputs', async () => {
  const [path, controller] = [join(folder, 'cut'), new AbortController()];
  const onIteration = (_, point) => point === 1 && controller.abort(new Error('cut'));
  await expect(scan(path, iron, POINTS, { signal: controller.signal, onIteration })).rejects.toThrow('cut');

  const { results, computed } = await scan(path, { ...iron, maxIterations: 50, name: 'renamed' });
  expect(computed).toEqual([1, 2]);
  const afresh = await solve(iron, POINTS[1].constraint.moments);
  expect(results[1].energy.value).toBeCloseTo(afresh.energy.value, 7);

  const files = readdirSync(path);
  await expect(scan(path, { ...iron, cutoff: 31 * RYDBERG })).rejects.toThrow(/other inputs/);
  await expect(scan(path, iron, POINTS.slice(1))).rejects.toThrow(/other inputs/);
  expect(readdirSync(path)).toEqual(files);
  writeFileSync(join(path, 'point-000002.json'), '{"schema":');
  const mended = await scan(path);
  expect(mended.computed).toEqual([1]);
  expect(mended.results[1].energy).toEqual(results[1].energy);
});

test('a folder of format 1 still opens', async () => {
  cpSync(fixture('format-1'), join(folder, 'old'), { recursive: true });
  const { results, computed } = await scan(join(folder, 'old'), { ...iron, cutoff: 8 * RYDBERG }, [
    {
      constraint: {
        moments: [
          [0, 0, 0.1],
          [0.1, 0, 0],
        ],
      },
    },
  ]);
  expect(computed).toEqual([]);
  expect(results[0].moments.value[1][0]).toBeCloseTo(0.1, 7);
});

test('a folder with other files is refused', async () => {
  mkdirSync(join(folder, 'papers'));
  writeFileSync(join(folder, 'papers/draft.tex'), '');
  await expect(scan(join(folder, 'papers'))).rejects.toThrow(/holds other files/);
});
