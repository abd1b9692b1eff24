import { InputError, RYDBERG } from '@hall/core';
import { scaled } from '@hall/core/math';
import type { Backend } from '@hall/linalg';
import type { PointField, WaveField } from '../basis/field-grid.js';
import { prepare } from '../setup/setup.js';
import type { DftRun } from '../types.js';
import { EffectivePotential, type Potential } from './effective-potential.js';
import { checkState, densityOn } from './start.js';

export interface Restored {
  readonly effective: EffectivePotential;
  readonly density: readonly WaveField[];
  readonly potential: Potential;
  /** With the constraining field. */
  readonly fields: readonly PointField[];
}

/** The density and the potential that a run ended with. */
export async function restore(
  { system, constraint, state, result }: DftRun,
  backend: Backend,
): Promise<Restored> {
  if (!result.converged)
    throw new InputError('this run has failed, so it has no potential', 'Go on from its state with runDft.');
  const effective = new EffectivePotential(
    await prepare({ ...system, grid: result.settings.grid }, constraint),
    backend,
  );
  checkState(system, state);
  const density = densityOn(effective.grid, state);
  const potential = effective.potentialOf(density);
  const lambda = state.lambda.map((vector) => scaled(vector, 1 / RYDBERG));
  return { effective, density, potential, fields: effective.constrained(potential, lambda) };
}
