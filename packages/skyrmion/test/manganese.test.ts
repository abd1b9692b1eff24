// The bundled model against the bands of two pw.x runs that were not in its fit.
import { bundledExchangeModel } from '@hall/skyrmion/node';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bandErrors } from './dft-bands.js';

test.for([
  ['ferromagnet', 30],
  ['noncollinear', 135],
])('the Mn layer has the DFT bands of a %s run', async ([name, count]) => {
  const dft = JSON.parse(readFileSync(join(import.meta.dirname, `fixtures/Mn-${name}.json`), 'utf8'));
  const { states, mean, rms, largest } = bandErrors(await bundledExchangeModel('Mn'), dft, 0.5);
  expect(states).toBe(count);
  expect(rms).toBeLessThan(0.06);
  // A common shift moves the Fermi level too.
  expect(Math.sqrt(rms ** 2 - mean ** 2)).toBeLessThan(0.05);
  expect(largest).toBeLessThan(0.15);
});
