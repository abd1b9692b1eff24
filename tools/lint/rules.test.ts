import { ESLint } from 'eslint';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const eslint = new ESLint({ cwd: join(import.meta.dirname, '../..') });

async function brokenRules(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  ['phonon/src/new.ts', "import '@hall/zone/dist/block.js';", 'no-restricted-imports'],
  ['phonon/src/new.ts', "import '@hall/zone/internal';", 'no-restricted-imports'],
  ['phonon/src/new.ts', "import '../../zone/src/block.js';", 'no-restricted-imports'],
  ['phonon/src/new.ts', "import '@hall/kubo';", 'no-restricted-imports'],
  ['zone/src/new.ts', "import '@hall/phonon';", 'no-restricted-imports'],
  ['zone/src/new.ts', "import 'node:fs';", 'no-restricted-imports'],
  ['zone/src/mesh.ts', "import './sum.js';", 'hall/no-cycle'],
  ['zone/src/mesh.ts', "export type { ZoneSum } from './index.js';", 'hall/no-cycle'],
  ['kubo/src/new.ts', "export const remedy = 'Give --mesh.';", 'no-restricted-syntax'],
  ['kubo/src/new.ts', 'export const remedy = `Give ${2} with --threads.`;', 'no-restricted-syntax'],
])('%s may not hold %s', async (file, code, rule) => {
  expect(await brokenRules(file, code)).toEqual([rule]);
});

test.each([
  ['phonon/src/new.ts', "import '@hall/linalg/kernels';"],
  ['phonon/src/new.ts', "export const remedy = 'Let phonopy write them, with --writefc.';"],
  ['cli/src/new.ts', "export const remedy = 'Give --mesh.';"],
])('%s may hold %s', async (file, code) => {
  expect(await brokenRules(file, code)).toEqual([]);
});
