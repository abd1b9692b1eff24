// Self-consistent phonons: Φ + Σ, with Σ = ½ Φ⁽⁴⁾⟨uu⟩ and ⟨uu⟩ that of Φ + Σ ([Sun] Eqs. 4 to 6).
import { info, InputError, type Note, pacer, type Quantity, type Vec3, warning } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { wasmBackend } from '@hall/linalg';
import { checkModel } from '../dynamics/check-model.js';
import { shown } from '../files/blocks.js';
import { siteOperations } from '../files/sites.js';
import type { ModelVariant, PhononModel } from '../model.js';
import { checkStable, shownPoint } from './cooling.js';
import { type Compared, isSoft, lowestOf, Meshes } from './meshes.js';
import { type ScphOptions, type ScphSettings, settingsOf } from './options.js';
import { type AnharmonicModel, checkQuartic } from './quartic.js';
import { type Field, Supercell } from './supercell.js';

export interface ScphConvergence {
  /** Always true, since a run that does not converge throws. */
  readonly converged: boolean;
  /** With those of any intermediate temperatures, and of the other meshes. */
  readonly iterations: number;
  /** As the option `tolerance` defines it. */
  readonly residual: number;
  readonly mesh: Vec3;
  /** As the option `meshTolerance` defines it. */
  readonly meshError: number;
}

/** Plain data. Every list is in the order of the temperatures that were given. */
export interface SelfConsistentPhonons {
  readonly schema: 'hall/scph/1';
  readonly temperature: Quantity<number[]>;
  /** The renormalised force constants, each for its own `temperature`. The last of its `variants` is that of another mesh. */
  readonly models: PhononModel[];
  readonly convergence: ScphConvergence[];
  /** The softest mode, translations aside, on the given mesh or on one twice as fine as the supercell's. */
  readonly lowestFrequency: Quantity<number[]> & { readonly error: number[]; readonly q: Vec3[] };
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

function meshNotes(solution: Compared, tolerance = Infinity): Note[] {
  const { temperature, mesh, lowest, lowestError, meshError } = solution;
  const where = `At ${temperature} K, on the mesh ${mesh.join('×')},`;
  if (isSoft(solution)) {
    const mode = `${shown(lowestOf(solution))} ± ${shown(lowestError)} cm⁻¹ at ${shownPoint(lowest.q)}`;
    const message = `${where} the lowest mode has ${mode}. That cannot be told from zero, so the structure may be unstable.`;
    return [warning('scph-soft-mode', message)];
  }
  if (meshError <= tolerance) return [];
  const message = `${where} the errors of the frequencies reach ${shown(100 * meshError)}%, and miss the tolerance. A finer mesh has to be asked for.`;
  return [warning('tolerance-not-met', message)];
}

function variantsOf(supercell: Supercell, { field, other, factor }: Compared): ModelVariant[] {
  const corrected = ({ change, ...rest }: ModelVariant): ModelVariant => ({
    ...rest,
    change: { ...change, forceConstants: supercell.correctedConstants(field, change.forceConstants) },
  });
  const change = { forceConstants: supercell.correctedConstants(other) };
  return [
    ...(supercell.model.variants ?? []).map(corrected),
    { cause: 'the mesh of the self-consistent phonons', change, factor },
  ];
}

/** Renormalises the force constants at each temperature. Progress counts the distinct temperatures. */
export async function selfConsistentPhonons(
  model: AnharmonicModel,
  options: ScphOptions,
): Promise<SelfConsistentPhonons> {
  const begun = performance.now();
  const supercell = checkedSupercell(model);
  const { harmonic, quartic } = model;
  const { temperatures, mesh, settings } = settingsOf(harmonic, supercell.matrix, { ...options });
  const { backend = wasmBackend, onProgress, signal } = options;
  signal?.throwIfAborted();
  const operations = await siteOperations(harmonic);
  const meshes = new Meshes(supercell, quartic, operations, settings, { backend, pause: pacer(signal) });
  const method = info(
    'scph',
    `The force constants are self-consistent, with the ${settings.selfEnergy} self-energy.`,
  );
  const notesWith = (own: readonly Note[]) => [...(harmonic.notes ?? []), method, ...meshes.notes, ...own];
  function stableModel(field: Field, temperature: number): PhononModel {
    const model = {
      ...harmonic,
      forceConstants: supercell.correctedConstants(field),
      temperature,
      nac: settings.nac,
    };
    checkStable(model, { backend });
    return model;
  }

  const descending = [...new Set(temperatures)].sort((a, b) => b - a);
  const solved = new Map<number, Compared & { readonly model: PhononModel }>();
  onProgress?.({ done: 0, total: descending.length });
  for (const temperature of descending) {
    const own = await (mesh
      ? meshes.solve(temperature, mesh)
      : meshes.converge(temperature, settings.meshTolerance!));
    const model = stableModel(own.field, temperature);
    const compared = mesh ? await meshes.withError(own) : (own as Compared);
    const notes = notesWith(meshNotes(compared, settings.meshTolerance));
    solved.set(temperature, {
      ...compared,
      model: { ...model, variants: variantsOf(supercell, compared), notes },
    });
    onProgress?.({ done: solved.size, total: descending.length });
  }

  const results = temperatures.map((temperature) => solved.get(temperature)!);
  const [finest] = results.map((result) => result.mesh).sort((a, b) => meshSize(b) - meshSize(a));
  return {
    schema: 'hall/scph/1',
    temperature: { unit: 'K', value: temperatures },
    models: results.map((result) => result.model),
    convergence: results.map(({ converged, iterations, residual, mesh, meshError }) => ({
      converged,
      iterations,
      residual,
      mesh,
      meshError,
    })),
    lowestFrequency: {
      unit: 'cm⁻¹',
      value: results.map(lowestOf),
      error: results.map(({ lowestError }) => lowestError),
      q: results.map(({ lowest }) => lowest.q),
    },
    settings: { mesh: finest, ...settings, backend: backend.info.name },
    notes: notesWith([...solved.values()].flatMap((each) => meshNotes(each, settings.meshTolerance))),
    timing: {
      iterations: [...solved.values()].reduce((sum, { iterations }) => sum + iterations, 0),
      seconds: (performance.now() - begun) / 1000,
    },
  };
}
