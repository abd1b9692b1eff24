// Streams a .mmn, a .spn and a .chk file of over 4 GiB each, and checks the models against the exact ones.
import assert from 'node:assert/strict';
import { forEachTerm } from '@hall/core';
import { bands, parseModel } from '@hall/wannier';
import { maxDifference } from '../../../tools/testing/index.js';
import { energyOf, generatedRun } from '../bench/generated-run.js';

const K = [0.11, 0.23, 0.37];

const CASES = [
  ['mmn', { bands: 100, size: 8, count: 13 }, { positionFormula: 'transl-inv' }],
  ['spn', { bands: 520, size: 4, count: 9 }],
  ['chk', { bands: 48, size: 48, count: 9, copies: 30 }],
];

for (const [large, shape, options] of CASES) {
  const run = generatedRun(shape);
  const lengths = {};
  const sources = [...new Set(['chk', 'eig', 'win', large])].map((kind) => ({
    name: `large.${kind}`,
    async *stream() {
      lengths[kind] = 0;
      for (const chunk of run[kind]()) {
        lengths[kind] += chunk.length;
        yield chunk;
      }
    },
  }));
  const start = performance.now();
  const model = await parseModel(sources, options);
  const seconds = (performance.now() - start) / 1000;
  const peak = process.resourceUsage().maxRSS * 1024;
  assert(lengths[large] > 2 ** 32 && peak < lengths[large] / 4);
  const energies = model.centres.map((_, n) => energyOf(n, K));
  assert(maxDifference(bands(model, [K]).value[0], energies) < 1e-9);
  // The diagonal of r is the centres, so nothing is left of it.
  if (large === 'mmn') assert(model.position.every(({ values }) => values.every((x) => Math.abs(x) < 1e-9)));
  if (large === 'spn') {
    forEachTerm(model.spin.components[2], (cell, i, j, re) => {
      assert(Math.abs(re - (i !== j || cell.some(Boolean) ? 0 : i % 2 ? -0.5 : 0.5)) < 1e-12);
    });
  }
  const sizes = `${(lengths[large] / 1e9).toFixed(2)} GB in ${seconds.toFixed(0)} s`;
  console.log(`.${large}: ${sizes}, peak memory so far ${(peak / 1e6).toFixed(0)} MB`);
}
