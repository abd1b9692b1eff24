import { RYDBERG } from '@hall/core';
import type { Setup } from '../setup/setup.js';
import { SMEARINGS, type SmearingShape } from '../terms/smearing.js';

export interface Filling {
  /** By block and band, from 0 to 1. */
  readonly occupations: Float64Array[];
  /** The Fermi level of each block. */
  readonly levels: number[];
  /** Σ w f ε */
  readonly bandEnergy: number;
  /** −TS */
  readonly smearingEnergy: number;
}

/** A zero of a rising function, near `start`, by the Illinois rule. */
function rootNear(excess: (level: number) => number, start: number, step: number): number {
  let [a, fa] = [start, excess(start)];
  let [b, fb] = [a, fa];
  for (let tries = 0; fa * fb > 0 && Math.abs(fb) > 1e-13 && tries < 60; tries++, step *= 2) {
    [a, fa] = [b, fb];
    fb = excess((b -= Math.sign(fa) * step));
  }
  for (let tries = 0; Math.abs(fb) > 1e-13 && Math.abs(b - a) > 1e-15 && tries < 200; tries++) {
    const c = tries % 8 === 7 ? (a + b) / 2 : b - (fb * (b - a)) / (fb - fa);
    const fc = excess(c);
    [a, fa] = fc * fb < 0 ? [b, fb] : [a, fa / 2];
    [b, fb] = [c, fc];
  }
  return b;
}

/** `energies` are by block and band, in ascending order. */
export function fill(
  { system, problem: { blocks }, electrons, bands }: Setup,
  energies: readonly Float64Array[],
): Filling {
  const { kind = 'gaussian', width: widthInEv = 0 } = system.smearing ?? {};
  const width = widthInEv / RYDBERG;
  const reservoirOf = (block: number) => (electrons.length === 2 && blocks[block].spin < 0 ? 1 : 0);
  const reservoirs = electrons.map((count, reservoir) => {
    const workers = [...blocks.keys()].filter((block) => reservoirOf(block) === reservoir);
    const full = count / workers.reduce((sum, block) => sum + blocks[block].weight, 0);
    const top = workers.map((block) => energies[block][Math.max(Math.ceil(full - 1e-6) - 1, 0)]);
    const highest = top.reduce((a, b) => Math.max(a, b));
    if (width === 0) return { level: highest, full: Math.round(full) };
    const excess =
      ({ occupation }: SmearingShape) =>
      (level: number) => {
        let sum = -count;
        for (const block of workers)
          for (let n = 0; n < bands; n++)
            sum += blocks[block].weight * occupation((level - energies[block][n]) / width);
        return sum;
      };
    // Occupations that overshoot can meet the count at several levels. The right one is next to the Gaussian's.
    const gaussian = rootNear(excess(SMEARINGS.gaussian), highest, width);
    return {
      level: kind === 'gaussian' ? gaussian : rootNear(excess(SMEARINGS[kind]), gaussian, width / 20),
      full,
    };
  });
  let [bandEnergy, smearingEnergy] = [0, 0];
  const occupations = energies.map((values, block) => {
    const { level, full } = reservoirs[reservoirOf(block)];
    const { weight } = blocks[block];
    return values.map((energy, n) => {
      if (n >= bands) return 0;
      const f = width > 0 ? SMEARINGS[kind].occupation((level - energy) / width) : Number(n < full);
      if (width > 0) smearingEnergy += weight * width * SMEARINGS[kind].energy((level - energy) / width);
      bandEnergy += weight * f * energy;
      return f;
    });
  });
  return {
    occupations,
    levels: blocks.map((_, block) => reservoirs[reservoirOf(block)].level),
    bandEnergy,
    smearingEnergy,
  };
}
