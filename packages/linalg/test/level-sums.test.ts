import { createBatch, LevelSums } from '@hall/linalg/internal';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { backends } from './matrices.js';

const fermiFunction = (excess, kT) =>
  kT === 0 ? (1 - Math.sign(excess)) / 2 : 1 / (1 + Math.exp(excess / kT));

describe.each(backends)('$label', ({ backend, missing }) => {
  test.for([0, 1e-3, 0.025, 3])('weights bands by the Fermi function at k_B T = %d', (kT, { skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(9);
    const [order, components, groups] = [6, 19, 2];
    const levels = [0.25, ...Array.from({ length: 40 }, () => random() ** 3)].sort((a, b) => a - b);
    const batch = createBatch(backend.createWorkspace(), order);
    const sums = new LevelSums(batch, { levels, thermalEnergy: kT, components, groups });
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
      const bands = sums.begin(energies, count);
      spectra.forEach((spectrum, lane) => {
        const weight = random();
        sums.assign(lane, weight, lane % groups);
        spectrum.forEach((energy, band) => {
          for (let c = 0; c < components; c++) {
            const value = (sums.values.reals[(band * sums.width + c) * batch.lanes + lane] = random());
            levels.forEach((level, l) => {
              exact[((lane % groups) * levels.length + l) * components + c] +=
                weight * value * fermiFunction(energy - level, kT);
            });
          }
        });
      });
      sums.add(energies, count, bands);
    }
    expect(maxDifference(sums.take(), exact)).toBeLessThan(1e-11);
    expect(sums.take().every((sum) => sum === 0)).toBe(true);
  });
});
