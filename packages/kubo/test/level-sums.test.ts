import { createBatch } from '@hall/linalg/kernels';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { LevelSums } from '../dist/level-sums.js';
import { backends } from '../../../tools/testing/backends.js';

const fermi = (x) => 1 / (1 + Math.exp(x));
const gauss = (x) => Math.exp(-x * x) / Math.sqrt(Math.PI);

/** ∫ₓ^∞ by Simpson's rule, for an integrand that has vanished beyond ±reach. */
function tail(integrand, x, reach) {
  const from = Math.min(Math.max(x, -reach), reach);
  const step = (reach - from) / 8000;
  let sum = integrand(from);
  for (let i = 1; i < 8000; i++) sum += (i % 2 ? 4 : 2) * integrand(from + i * step);
  return (sum * step) / 3;
}

const entropy = (x) => Math.abs(x) * fermi(Math.abs(x)) + Math.log1p(Math.exp(-Math.abs(x)));
const weights = {
  fermi: (excess, width) => (width === 0 ? (1 - Math.sign(excess)) / 2 : fermi(excess / width)),
  'fermi slope': (excess, width) => (fermi(excess / width) * fermi(-excess / width)) / width,
  entropy: (excess, width) => entropy(excess / width),
  heat: (excess, width) => tail((t) => t * t * fermi(t) * fermi(-t), excess / width, 40),
  'gaussian step': (excess, width) => tail(gauss, excess / width, 7),
  gaussian: (excess, width) => gauss(excess / width) / width,
};
const weightings = [
  ...[0, 1e-3, 3].map((width) => ({ shape: 'fermi', width })),
  ...Object.keys(weights).map((shape) => ({ shape, width: 0.025 })),
];

describe.each(backends)('$label', ({ backend, missing }) => {
  test.for(weightings)('weights bands by $shape of width $width', (weighting, { skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(9);
    const [order, components, groups] = [6, 19, 2];
    const levels = [0.25, ...Array.from({ length: 20 }, () => random() ** 3)].sort((a, b) => a - b);
    const batch = createBatch(backend.createWorkspace(), order);
    // Two terms take different values of each band, and add up in the same outputs.
    const terms = [0, components].map((from) => ({ weighting, from, to: 0, length: components }));
    const sums = new LevelSums(batch, { levels, terms, groups });
    const energies = batch.workspace.allocate(order * batch.lanes);
    const exact = new Float64Array(groups * levels.length * components);
    for (const count of [batch.lanes, 1]) {
      // One pair of bands is degenerate, exactly at a level.
      const spectra = Array.from({ length: count }, () =>
        [0.25, 0.25, -9, 99, random(), random()].sort((a, b) => a - b),
      );
      spectra.forEach((spectrum, lane) =>
        spectrum.forEach((energy, band) => (energies.reals[band * batch.lanes + lane] = energy)),
      );
      const bands = Math.max(...spectra.map((spectrum) => spectrum.filter((e) => e <= sums.ceiling).length));
      spectra.forEach((spectrum, lane) => {
        const weight = random();
        sums.assign(lane, weight, lane % groups);
        spectrum.forEach((energy, band) => {
          const fillings = levels.map((level) => weights[weighting.shape](energy - level, weighting.width));
          for (let c = 0; c < 2 * components; c++) {
            const value = (sums.values.reals[(band * sums.width + c) * batch.lanes + lane] = random());
            fillings.forEach((filling, l) => {
              exact[((lane % groups) * levels.length + l) * components + (c % components)] +=
                weight * value * filling;
            });
          }
        });
      });
      sums.add(energies, count, bands);
    }
    expect(maxDifference(sums.take(), exact)).toBeLessThan(weighting.shape === 'fermi' ? 1e-11 : 1e-9);
    expect(sums.take().every((sum) => sum === 0)).toBe(true);
  });
});
