// Self-consistent phonons: Φ + Σ, with Σ = ½ Φ⁽⁴⁾⟨uu⟩ and ⟨uu⟩ that of Φ + Σ (Eqs. 4 to 6 of Sun, Gao and Wang).
import { InputError, type Note, type Quantity, type Vec3 } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { wasmBackend } from '@hall/linalg';
import { WAVENUMBERS } from '../constants.js';
import { checkModel } from '../dynamics/check-model.js';
import type { PhononModel } from '../model.js';
import { checkStable, coolTo, shownPoint, type Solution } from './cooling.js';
import { Equation } from './equation.js';
import { settingsOf, type ScphOptions, type ScphSettings } from './options.js';
import { checkQuartic, type AnharmonicModel } from './quartic.js';
import { siteOperations } from './site-operations.js';
import { hangsOnMesh } from './soft-mode.js';
import { Supercell } from './supercell.js';

/** In ms: how long the iteration runs before it lets timers and signals through. */
const TURN = 50;

export interface ScphConvergence {
  /** Always true, since a run that does not converge throws. */
  readonly converged: boolean;
  /** With those of any intermediate temperatures. */
  readonly iterations: number;
  /** As the option `tolerance` defines it. */
  readonly residual: number;
}

/** Plain data. Every list is in the order of the temperatures that were given. */
export interface SelfConsistentPhonons {
  readonly schema: 'hall/scph/1';
  readonly temperature: Quantity<number[]>;
  /** The renormalised force constants, each for its own `temperature`. */
  readonly models: PhononModel[];
  readonly convergence: ScphConvergence[];
  /** The softest mode on the mesh, translations aside, and its reduced q. */
  readonly lowestFrequency: Quantity<number[]> & { readonly q: Vec3[] };
  readonly settings: ScphSettings & { readonly backend: string };
  readonly notes: Note[];
  readonly timing: { readonly iterations: number; readonly seconds: number };
}

function checkedSupercell(model: AnharmonicModel): Supercell {
  if (!model?.harmonic || !model.quartic)
    throw new InputError('the model lacks its harmonic or quartic part', 'Read it with readAnharmonicModel.');
  const { harmonic, quartic } = model;
  checkModel(harmonic);
  checkQuartic(quartic, 3 * harmonic.atoms.length);
  if (harmonic.temperature !== undefined) {
    throw new InputError(
      `the force constants already hold the correction for ${harmonic.temperature} K`,
      'Give the bare harmonic ones.',
    );
  }
  if (harmonic.inPlane || harmonic.removedDipoles) {
    throw new InputError(
      `self-consistent phonons need ${harmonic.inPlane ? 'motion along all three axes' : 'the dipole part in the force constants'}`,
      `Give a harmonic model without ${harmonic.inPlane ? 'inPlane' : 'removedDipoles'}.`,
    );
  }
  if (harmonic.supercell) return new Supercell(harmonic, harmonic.supercell);
  throw new InputError(
    'the harmonic model has no supercell for the self-energy',
    'Give it one, as rows of integers, more than twice as wide as the quartic constants reach.',
  );
}

function pauser(signal?: AbortSignal): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last > TURN) {
      await new Promise((resolve) => setTimeout(resolve));
      last = performance.now();
    }
    signal?.throwIfAborted();
  };
}

function softModeNotes(solutions: readonly Solution[]): Note[] {
  if (solutions.length === 0) return [];
  const temperatures = solutions.map(({ temperature }) => temperature).join(', ');
  const note = warning(
    'scph-soft-mode',
    `At ${temperatures} K the lowest mode, at ${shownPoint(solutions.at(-1)!.lowest.q)}, is stable only through ` +
      'its own weight on the mesh. On a finer mesh it will be much softer, and the structure may be unstable.',
  );
  return [note];
}

/** Renormalises the force constants at each temperature. Progress counts the distinct temperatures. */
export async function selfConsistentPhonons(
  model: AnharmonicModel,
  options: ScphOptions,
): Promise<SelfConsistentPhonons> {
  const begun = performance.now();
  const supercell = checkedSupercell(model);
  const { harmonic, quartic } = model;
  const { temperatures, settings } = settingsOf(harmonic, supercell.matrix, { ...options });
  const { backend = wasmBackend, onProgress, signal } = options;
  signal?.throwIfAborted();
  const equation = new Equation(supercell, quartic, await siteOperations(harmonic), settings, { backend });
  const method = info(
    'scph',
    `The force constants are self-consistent, with the ${settings.selfEnergy} self-energy on the mesh ` +
      `${settings.mesh.join('×')}. Soft modes depend on that mesh: compare with a finer one.`,
  );
  const notes = [...(harmonic.notes ?? []), method, ...equation.notes];

  const descending = [...new Set(temperatures)].sort((a, b) => b - a);
  const solved = new Map<number, Solution & { readonly model: PhononModel }>();
  const doubtful: Solution[] = [];
  const pause = pauser(signal);
  let last: Solution | undefined;
  onProgress?.({ done: 0, total: descending.length });
  for (const temperature of descending) {
    last = await coolTo(temperature, last, equation, settings, pause);
    const own = hangsOnMesh(equation, last.field, temperature) ? [last] : [];
    doubtful.push(...own);
    const corrected = {
      ...harmonic,
      forceConstants: supercell.correctedConstants(last.field),
      temperature,
      nac: settings.nac,
      notes: [...notes, ...softModeNotes(own)],
    };
    checkStable(corrected, settings, { backend });
    solved.set(temperature, { ...last, model: corrected });
    onProgress?.({ done: solved.size, total: descending.length });
  }

  const results = temperatures.map((temperature) => solved.get(temperature)!);
  return {
    schema: 'hall/scph/1',
    temperature: { unit: 'K', value: temperatures },
    models: results.map((result) => result.model),
    convergence: results.map(({ converged, iterations, residual }) => ({ converged, iterations, residual })),
    lowestFrequency: {
      unit: 'cm⁻¹',
      value: results.map(({ lowest }) => WAVENUMBERS * Math.sqrt(lowest.square)),
      q: results.map(({ lowest }) => lowest.q),
    },
    settings: { ...settings, backend: backend.info.name },
    notes: [...notes, ...softModeNotes(doubtful)],
    timing: {
      iterations: [...solved.values()].reduce((sum, { iterations }) => sum + iterations, 0),
      seconds: (performance.now() - begun) / 1000,
    },
  };
}
