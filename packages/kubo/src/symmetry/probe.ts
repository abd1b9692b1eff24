// The function on which a model's symmetry is tested: its bands and its responses. Neither depends on the
// basis, so the test needs no atoms, no orbital characters and no representation of the operations.
import { BOLTZMANN, type BlochModel, type Vec3 } from '@hall/core';
import { blochMatrix, hermitianEigensystem } from '@hall/linalg';
import { PROBE_POINTS, threadsThatFit, type Probe, type ZoneRunner } from '@hall/zone';
import type { Request } from '../request.js';
import { kuboTask } from '../task.js';
import { unitsOf } from '../units.js';

/** As fractions of the width of the spectrum. Blurring keeps small gaps from magnifying a model's noise. */
const BLUR = 1 / 150;
const ENERGY_SCALE = 1 / 40;

const LEVELS = 12;

/** Its first tensors are the band energies, one each. */
export interface ModelProbe extends Probe {
  readonly bands: number;
  /** The energy, in eV, that counts as a violation of 1. */
  readonly energyScale: number;
}

export function modelProbe(model: BlochModel, request: Request, runner: ZoneRunner): ModelProbe {
  const { backend } = runner;
  threadsThatFit(kuboTask(model, request, backend.info), runner.memoryLimit);
  const energiesAt = (k: Vec3) => hermitianEigensystem(blochMatrix(model.hamiltonian, k), { backend }).values;
  const spectra = PROBE_POINTS.map(energiesAt);
  const bottoms = spectra.map((energies) => energies[0]);
  const bottom = Math.min(...bottoms);
  const top = Math.max(...spectra.map((energies) => energies[energies.length - 1]));
  const width = top - bottom || 1;

  // Bands far above every Fermi level are often poor, and matter only through the responses.
  const blur = BLUR * width;
  const highest = request.fermi.reduce((most, level) => Math.max(most, level), Math.max(...bottoms));
  const ceiling = Math.min(highest + 5 * (blur + BOLTZMANN * request.temperature), top + blur);
  const bands = Math.max(...spectra.map((energies) => energies.filter((energy) => energy <= ceiling).length));
  const fermi = Array.from(
    { length: LEVELS },
    (_, level) => bottom + ((ceiling - bottom) * (level + 1)) / LEVELS,
  );
  const task = kuboTask(
    model,
    { ...request, fermi, temperature: blur / BOLTZMANN, broadening: blur },
    backend.info,
  );
  const integrand = task.createIntegrand(task.prepare(), backend);

  const energyScale = ENERGY_SCALE * width;
  const energy = { rank: 0, inversion: 1, timeReversal: 1, scale: energyScale } as const;
  const responses = task.tensors.map((kind) => ({ ...kind, scale: unitsOf(model, request).quantum }));
  return {
    lattice: task.lattice,
    tensors: [...Array(bands).fill(energy), ...task.levels.flatMap(() => responses)],
    bands,
    energyScale,
    at(k) {
      const { sums } = integrand.sum({
        k: Float64Array.from(k),
        weights: Float64Array.of(1),
        groups: Uint8Array.of(0),
      });
      return Float64Array.of(...energiesAt(k).subarray(0, bands), ...sums.subarray(0, task.components));
    },
  };
}
