import { hallConductivity } from '@hall/kubo';
import { runStatus, threadedRunner } from '@hall/zone/node';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { haldane } from './models.js';

test('kernels of unlike CPUs share a folder, differ by rounding alone, and say so', async ({ skip }) => {
  skip(!hasProgram('cc'), 'there is no C compiler');
  const runDir = mkdtempSync(join(tmpdir(), 'hall-mixed-'));
  onTestFinished(() => rmSync(runDir, { recursive: true }));
  const model = await wannier90Model('Cu');
  const sum = (machine) => hallConductivity(model, { mesh: 48, runner: threadedRunner(machine) });
  for (const [index, backend] of ['native', 'wasm'].entries())
    await expect(sum({ runDir, backend, role: { kind: 'shard', index, count: 2 } })).rejects.toMatchObject({
      reason: 'share-done',
    });
  const [merged, alone] = [await sum({ runDir, role: { kind: 'merge' } }), await sum({})];
  expect(maxDifference(merged.orbital.value, alone.orbital.value)).toBeLessThan(1e-8);
  expect(merged.notes.find(({ code }) => code === 'other-kernels').message).toMatch(/native.*; wasm/);
});

test('a folder of format 1 keeps its points, and gets the errors that they lack', async () => {
  const runDir = mkdtempSync(join(tmpdir(), 'hall-old-'));
  onTestFinished(() => rmSync(runDir, { recursive: true }));
  cpSync(join(import.meta.dirname, 'fixtures/sums-1'), runDir, { recursive: true });
  const sum = (machine) => hallConductivity(haldane(1e-3, 0), { mesh: 100, runner: threadedRunner(machine) });
  const [kept, fresh] = [await sum({ runDir, backend: 'wasm' }), await sum({})];
  expect(kept.timing.storedPoints).toBe(fresh.timing.kPoints);
  expect(maxDifference(kept.charge.value, fresh.charge.value)).toBeLessThan(1e-12);
  expect(Math.abs(kept.charge.value[0][0][1] - 1)).toBeLessThan(2 * kept.charge.error[0][0][1]);
  expect((await runStatus(runDir)).sums.map(({ finished }) => finished)).toEqual([true]);
});
