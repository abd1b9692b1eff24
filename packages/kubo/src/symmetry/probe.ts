// The function on which a model's symmetry is tested: its bands, responses and spin. None depends on the
// basis, so the test needs no atoms, no orbital characters and no representation of the operations.
import { BOLTZMANN, type BlochModel, type Vec3 } from '@hall/core';
import { blochMatrix, hermitianEigensystem, multiply, type Backend, type ComplexMatrix } from '@hall/linalg';
import { PROBE_POINTS, threadsThatFit, type Integrand, type Probe, type ZoneRunner } from '@hall/zone';
import type { Request } from '../request.js';
import { kuboTask } from '../task.js';
import { unitsOf } from '../units.js';

/** As fractions of the width of the spectrum. Blurring keeps small gaps from magnifying a model's noise. */
const BLUR = 1 / 150;
const ENERGY_SCALE = 1 / 40;

const LEVELS = 12;

/**
 * With weak spin-orbit coupling, a magnet's bands and responses have nearly all the symmetry of its crystal
 * at general points, though its Hall effect at the crossings can be large. Its spin shows what it lacks.
 */
const SPIN = { rank: 1, inversion: 1, timeReversal: -1, scale: 1 } as const;

/** ⟨n| O |n⟩ for each column. */
function expectations(operator: ComplexMatrix, vectors: ComplexMatrix, backend: Backend): Float64Array {
  const { data } = multiply(operator, vectors, { backend });
  const values = new Float64Array(vectors.columns);
  data.forEach((part, at) => (values[Math.floor(at / (2 * vectors.rows))] += part * vectors.data[at]));
  return values;
}

/** Its first tensors are the band energies, one each. */
export interface ModelProbe extends Probe {
  readonly bands: number;
  /** The energy, in eV, that counts as a violation of 1. */
  readonly energyScale: number;
  /** How far the spin and orbital responses move if one band stands for its pair; ∞ if the bands are not in pairs. */
  kramersViolation(): number;
}

export function modelProbe(model: BlochModel, request: Request, runner: ZoneRunner): ModelProbe {
  const { backend } = runner;
  threadsThatFit(kuboTask(model, request, backend.info), runner.memoryLimit);
  const solve = (k: Vec3) => hermitianEigensystem(blochMatrix(model.hamiltonian, k), { backend });
  const spectra = PROBE_POINTS.map((k) => solve(k).values);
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
  const setup = task.prepare();
  const integrand = task.createIntegrand(setup, backend);
  const sumAt = (summed: Integrand, k: Vec3) =>
    summed
      .sum({ k: Float64Array.from(k), weights: Float64Array.of(1), groups: Uint8Array.of(0) })
      .sums.subarray(0, task.components);
  const { quantum } = unitsOf(model, request);

  function kramersViolation(): number {
    const inPairs = (energies: Float64Array) =>
      energies.every((energy, n) => n >= bands || Math.abs(energy - energies[n ^ 1]) <= request.degeneracy);
    if (!spectra.every(inPairs)) return Infinity;
    const halved = task.createIntegrand({ ...setup, kramers: true }, backend);
    const ofMoments = task.slots.flatMap(({ response }, slot) =>
      Array<boolean>(3 ** task.tensors[slot].rank).fill(response !== 'charge'),
    );
    const differences = PROBE_POINTS.flatMap((k) => {
      const whole = sumAt(integrand, k);
      return Array.from(sumAt(halved, k), (value, c) =>
        ofMoments[c % ofMoments.length] ? Math.abs(value - whole[c]) : 0,
      );
    });
    return Math.max(0, ...differences) / quantum;
  }

  const energyScale = ENERGY_SCALE * width;
  const energy = { rank: 0, inversion: 1, timeReversal: 1, scale: energyScale } as const;
  const responses = task.tensors.map((kind) => ({ ...kind, scale: quantum }));
  return {
    lattice: task.lattice,
    tensors: [
      ...Array(bands).fill(energy),
      ...task.levels.flatMap(() => responses),
      ...(model.spin ? fermi.map(() => SPIN) : []),
    ],
    bands,
    energyScale,
    kramersViolation,
    at(k) {
      const { values, vectors } = solve(k);
      const spins = (model.spin?.components ?? []).map((operator) =>
        expectations(blochMatrix(operator, k), vectors, backend),
      );
      const filled = (level: number) => (sum: number, spin: number, n: number) =>
        sum + spin / (1 + Math.exp((values[n] - level) / blur));
      const polarisations = fermi.flatMap((level) =>
        spins.map((component) => component.reduce(filled(level), 0)),
      );
      return Float64Array.of(...values.subarray(0, bands), ...sumAt(integrand, k), ...polarisations);
    },
  };
}
