// A chain's folder among processes that are cut off, and users who delete files.
import { rankOrders } from '@hall/workflows';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, IRON, systemOf } from './support.js';

const magnet = await systemOf({
  ...IRON,
  system: 'ibrav=3 a=2.87 ecutwfc=25 nspin=2 starting_magnetization(1)=0.4',
});

async function ranked(name, system, role) {
  const reused = [];
  const onStage = (stage) => reused.push(stage.reused);
  const options = { folder: join(folder, name), select: [1], threads: 1, onStage, role };
  return { energy: (await rankOrders(system, options)).orders[0].dft.energy.value, reused };
}

const statesIn = (name) => readdirSync(join(folder, name)).filter((file) => file.endsWith('.state'));

test('an unconverged state does not pass for that of a kept result', async () => {
  const { energy } = await ranked('cut', magnet);
  rmSync(join(folder, 'cut', statesIn('cut')[0]));
  await expect(ranked('cut', { ...magnet, maxIterations: 2 })).rejects.toThrow(/converge/);
  expect(await ranked('cut', magnet)).toEqual({ energy: expect.closeTo(energy, 6), reused: [false] });
  expect(statesIn('cut')).toHaveLength(1);
});

test('a merge takes what one process has finished, and misses what was deleted', async () => {
  const { energy } = await ranked('mixed', magnet);
  expect(await ranked('mixed', magnet, { kind: 'merge' })).toEqual({ energy, reused: [true] });
  rmSync(join(folder, 'mixed', statesIn('mixed')[0]));
  await expect(ranked('mixed', magnet, { kind: 'survey', count: 2 })).rejects.toMatchObject({ shards: [0] });
});
