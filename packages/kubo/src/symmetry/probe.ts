// The function on which a model's symmetry is tested: its bands, responses and spin. None depends on the
// basis, so the test needs no atoms, no orbital characters and no representation of the operations.
import { type BlochModel, BOLTZMANN, type Vec3 } from '@hall/core';
import { type Backend, blochMatrix, type ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { type Probe, PROBE_POINTS } from '@hall/zone';
import { hallOutputs, type OutputTask, sizeOf } from '../outputs.js';
import type { Calculation } from '../plan.js';
import type { BandSurvey } from '../survey/band-survey.js';
import { bandTask } from '../task.js';
import { unitsOf } from '../units.js';

/** As fractions of the width of the spectrum. Blurring keeps small gaps from magnifying a model's noise. */
const BLUR = 1 / 150;
const ENERGY_SCALE = 1 / 40;

const LEVELS = 12;

/** The share of its width by which a band may dip between the points of a coarse mesh. */
const DIP = 0.1;

/** A large cell has many bands to compare at each point, and each point is dear. */
const LARGE_CELL_POINTS = 2;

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

/** The integrand of a task at single points. */
function sampler<Setup>(task: OutputTask<Setup>, backend: Backend, setup: () => Setup = task.prepare) {
  const integrand = task.components > 0 ? task.createIntegrand(setup(), backend) : undefined;
  const [weights, groups] = [Float64Array.of(1), Uint8Array.of(0)];
  return (k: Vec3): Float64Array =>
    integrand?.sum({ k: Float64Array.from(k), weights, groups }).sums.subarray(0, task.components) ??
    new Float64Array(0);
}

const tensorsOf = ({ rows, tensors }: OutputTask, scale: number) =>
  rows.flatMap(() => tensors.map((kind) => ({ ...kind, scale })));

/** Its first tensors are the band energies, one each. */
export interface ModelProbe extends Probe {
  readonly bands: number;
  /** The energy, in eV, that counts as a violation of 1. */
  readonly energyScale: number;
  /** How far the spin and orbital responses move if one band stands for its pair; ∞ if the bands are not in pairs. */
  kramersViolation(): number;
}

export function modelProbe(
  model: BlochModel,
  calculation: Calculation,
  ranges: BandSurvey,
  backend: Backend,
): ModelProbe {
  const { request } = calculation;
  const solve = (k: Vec3) => hermitianEigensystem(blochMatrix(model.hamiltonian, k), { backend });
  const points = PROBE_POINTS.slice(
    0,
    model.centres.length > LARGEST_LANE_ORDER ? LARGE_CELL_POINTS : undefined,
  );
  const spectra = points.map((k) => solve(k).values);
  const bottoms = spectra.map((energies) => energies[0]);
  const bottom = Math.min(...bottoms);
  const top = Math.max(...spectra.map((energies) => energies[energies.length - 1]));
  const width = top - bottom || 1;

  // Bands far above every Fermi level are often poor, and matter only through the responses. But a band that
  // dips to a level anywhere holds carriers, however high it lies at these points.
  const blur = BLUR * width;
  const highest = request.fermi.reduce((most, level) => Math.max(most, level), Math.max(...bottoms));
  const reached = highest + 5 * (blur + BOLTZMANN * request.temperature) + 10 * (calculation.resolution ?? 0);
  const dipping = ranges.lowest.findLastIndex(
    (lowest, n) => lowest - DIP * (ranges.highest[n] - lowest) <= reached,
  );
  const bands = Math.max(
    dipping + 1,
    ...spectra.map((energies) => energies.filter((energy) => energy <= reached).length),
  );
  const lastBand = Math.min(...spectra.map((energies) => energies[bands - 1]));
  const ceiling = Math.min(Math.max(reached, lastBand), top) + blur;
  const fermi = Array.from(
    { length: LEVELS },
    (_, level) => bottom + ((ceiling - bottom) * (level + 1)) / LEVELS,
  );
  const blurred = {
    model,
    request: { ...request, fermi, temperature: blur / BOLTZMANN, broadening: blur },
    backend: backend.info,
    rows: fermi,
  };
  const task = bandTask(hallOutputs(model, blurred.request), blurred);
  const setup = task.prepare();
  const hallAt = sampler(task, backend, () => setup);
  const { quantum } = unitsOf(model, request);

  // Other responses have no natural size, and are measured against their own.
  const other = calculation.probe?.(blurred);
  const otherAt = other ? sampler(other, backend) : () => new Float64Array(0);
  const size = Math.max(quantum, ...points.flatMap((k) => Array.from(otherAt(k), Math.abs)));

  function kramersViolation(): number {
    const inPairs = (energies: Float64Array) =>
      energies.every((energy, n) => n >= bands || Math.abs(energy - energies[n ^ 1]) <= request.degeneracy);
    if (!spectra.every(inPairs)) return Infinity;
    const halvedAt = sampler(task, backend, () => ({ ...setup, kramers: !setup.lean }));
    const ofMoments = task.tensors.flatMap((output) =>
      Array<boolean>(sizeOf(output)).fill(!output.antisymmetric),
    );
    const differences = points.flatMap((k) => {
      const whole = hallAt(k);
      return Array.from(halvedAt(k), (value, c) =>
        ofMoments[c % ofMoments.length] ? Math.abs(value - whole[c]) : 0,
      );
    });
    return Math.max(0, ...differences) / quantum;
  }

  function sample(k: Vec3): Float64Array {
    const { values, vectors } = solve(k);
    const spins = (model.spin?.components ?? []).map((operator) =>
      expectations(blochMatrix(operator, k), vectors, backend),
    );
    const filled = (level: number) => (sum: number, spin: number, n: number) =>
      sum + spin / (1 + Math.exp((values[n] - level) / blur));
    const polarisations = fermi.flatMap((level) =>
      spins.map((component) => component.reduce(filled(level), 0)),
    );
    return Float64Array.of(...values.subarray(0, bands), ...hallAt(k), ...otherAt(k), ...polarisations);
  }
  // Tests at several tolerances ask for the same points.
  const known = new Map<string, Float64Array>();

  const energyScale = ENERGY_SCALE * width;
  const energy = { rank: 0, inversion: 1, timeReversal: 1, scale: energyScale } as const;
  return {
    lattice: task.lattice,
    points,
    tensors: [
      ...Array(bands).fill(energy),
      ...tensorsOf(task, quantum),
      ...(other ? tensorsOf(other, size) : []),
      ...(model.spin ? fermi.map(() => SPIN) : []),
    ],
    bands,
    energyScale,
    kramersViolation,
    at(k) {
      if (!known.has(String(k))) known.set(String(k), sample(k));
      return known.get(String(k))!.slice();
    },
  };
}
