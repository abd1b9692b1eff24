// The benchmark's job: all three tensors at 201 Fermi levels, without symmetry.
import { hallConductivity } from '@hall/kubo/node';

export const LEVELS = 201;

export function jobOptions(model) {
  const fermi = Array.from({ length: LEVELS }, (_, i) => model.fermiEnergy - 5 + (10 * i) / (LEVELS - 1));
  return { fermi, symmetry: false };
}

export const runJob = (model, options) =>
  hallConductivity(model, { ...jobOptions(model), threads: 1, ...options });

/** The best µs per k-point of each variant. They take turns, so that a slow spell of the machine hits all. */
export async function bestTimes(model, variants, rounds) {
  const best = variants.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, options] of variants.entries()) {
      const { timing } = await runJob(model, options);
      best[index] = Math.min(best[index], (1e6 * timing.seconds) / timing.kPoints);
    }
  }
  return best;
}
