import { InputError, mat3 } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { localRunner, totalTiming } from '@hall/zone';
import { checkModel } from '../dynamics/check-model.js';
import { axesOf } from '../dynamics/coordinates.js';
import { chooseNac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { fieldVector } from './coupling.js';
import { sumWithVariants, type VariedSum } from './model-error.js';
import { PHONON_HALL_OPTIONS, type PhononHallOptions } from './options.js';
import { trustNotes } from './trust.js';
import type { Kappa, PhononHall } from './types.js';
import { VECTORS } from './vectors.js';
import { ETA_FACTORS, sumModel } from './zone-sum.js';

/** The temperatures of each model. */
function temperaturesOf(models: readonly PhononModel[], given: PhononHallOptions['temperature']): number[][] {
  const own = models.map(({ temperature }) => temperature);
  const asked = given === undefined ? undefined : [given].flat();
  if (own.every((temperature) => temperature !== undefined)) {
    if (!asked || asked.join() === own.join()) return own.map((temperature) => [temperature]);
    throw new InputError(
      `the force constants are self-consistent at ${own.join(', ')} K, and hold at no other temperature`,
      'Ask for just those, or renormalise at the others too.',
    );
  }
  if (models.length > 1)
    throw new InputError(
      'of several models, each must have its own temperature',
      'Give those of selfConsistentPhonons.',
    );
  return [asked ?? [300]];
}

/** The thermal Hall conductivity of phonons. Each of several self-consistent models gives its own temperature. */
export async function phononHall(
  model: PhononModel | readonly PhononModel[],
  given: PhononHallOptions,
): Promise<PhononHall> {
  const options = parseOptions(PHONON_HALL_OPTIONS, given);
  const models = [model].flat();
  if (models.length === 0) throw new InputError('there is no model', 'Give at least one.');
  models.forEach(checkModel);
  const [first] = models;
  const { eta, runner = localRunner(), field, gap, parts } = options;
  const nac = chooseNac(first, options.nac);
  const temperatures = temperaturesOf(models, options.temperature);
  const sums: VariedSum[] = [];
  for (const [index, one] of models.entries()) {
    const settings = { temperatures: temperatures[index], eta, nac, runner };
    sums.push(await sumWithVariants(one, (each) => sumModel(each, settings, options)));
  }

  const hasVariants = models.some(({ variants }) => variants?.length);
  function read(vector: number): Kappa {
    const each = sums.map((sum) => sum.read(vector));
    return {
      unit: each[0].unit,
      value: each.flatMap(({ value }) => value),
      error: each.flatMap(({ error }) => error),
      ...(hasVariants && {
        modelError: each.flatMap(({ value, modelError }) => modelError ?? value.map(() => mat3(() => 0))),
      }),
    };
  }
  const kappa = read(0);
  const branches = Array.from({ length: axesOf(first) * first.atoms.length }, (_, branch) =>
    read(VECTORS.branches + branch),
  );
  const byBranch = (kind: 'value' | 'error' | 'modelError') =>
    kappa.value.map((_, t) => branches.map((branch) => branch[kind]![t]));
  const zones = sums.map(({ sum }) => sum);
  const { convergence, mesh, backend, threads } = zones[0];
  const result = {
    schema: 'hall/phonon-hall/1',
    temperature: { unit: 'K', value: temperatures.flat() },
    kappa,
    branches: {
      unit: kappa.unit,
      value: byBranch('value'),
      error: byBranch('error'),
      ...(hasVariants && { modelError: byBranch('modelError') }),
    },
    acoustic: read(VECTORS.acoustic),
    optical: read(VECTORS.optical),
    etaDependence: ETA_FACTORS.slice(1).map((factor, index) => ({
      eta: { unit: 'cm⁻¹', value: factor * eta },
      kappa: read(index + 1),
    })),
    symmetry: sums.map(({ symmetry }) => symmetry).sort((a, b) => a!.operations - b!.operations)[0],
    convergence: convergence && {
      tolerance: convergence.tolerance,
      met: zones.every((zone) => zone.convergence!.met),
      ...(parts && { parts }),
      maxPoints: convergence.maxPoints,
      depth: Math.max(...zones.map((zone) => zone.convergence!.depth)),
    },
    conventions: {
      indices:
        'kappa[temperature][a][b]: a heat current, b gradient, along the Cartesian axes of the lattice',
      sign: 'j_a = −κ_ab ∂_b T; this is opposite to Eq. 16 of Sun, Gao and Wang',
      lattice: { unit: 'Å', value: first.lattice },
    },
    settings: {
      model: first.name,
      atoms: first.atoms.length,
      ...(field !== undefined && { field: { unit: 'T', value: fieldVector(field) } }),
      ...(gap && { gap }),
      eta: { unit: 'cm⁻¹', value: eta },
      nac,
      selfConsistent: first.temperature !== undefined,
      mesh,
      backend: backend.name,
      threads,
    },
    timing: totalTiming(sums.flatMap((own) => [own, ...own.variants].map(({ sum }) => sum.timing))),
  } satisfies Omit<PhononHall, 'notes'>;
  const inherited = new Map(
    [...models, ...zones].flatMap(({ notes }) => notes).map((note) => [note.message, note]),
  );
  return { ...result, notes: [...inherited.values(), ...trustNotes(result, models)] };
}
