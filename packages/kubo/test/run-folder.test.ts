import { hallConductivity } from '@hall/kubo';
import { bundledModel } from '@hall/wannier/node';
import { threadedRunner } from '@hall/zone/node';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';

test('kernels of unlike CPUs share a folder, differ by rounding alone, and say so', async ({ skip }) => {
  skip(!hasProgram('cc'), 'there is no C compiler');
  const runDir = mkdtempSync(join(tmpdir(), 'hall-mixed-'));
  onTestFinished(() => rmSync(runDir, { recursive: true }));
  const model = await bundledModel('Cu');
  const sum = (machine) => hallConductivity(model, { mesh: 48, runner: threadedRunner(machine) });
  for (const [index, backend] of ['native', 'wasm'].entries())
    await expect(sum({ runDir, backend, role: { kind: 'shard', index, count: 2 } })).rejects.toMatchObject({
      reason: 'share-done',
    });
  const [merged, alone] = [await sum({ runDir, role: { kind: 'merge' } }), await sum({})];
  expect(maxDifference(merged.orbital.value, alone.orbital.value)).toBeLessThan(1e-8);
  expect(merged.notes.find(({ code }) => code === 'other-kernels').message).toMatch(/native.*; wasm/);
});
