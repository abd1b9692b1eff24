import { InputError } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { RYDBERG, scaled } from '@hall/core/internal';
import type { PointField, WaveField } from '../basis/field-grid.js';
import { prepare } from '../setup/setup.js';
import type { DftRun } from '../types.js';
import { Environment, type Potential } from './environment.js';
import { checkState, densityOn } from './start.js';

export interface Restored {
  readonly environment: Environment;
  readonly density: readonly WaveField[];
  readonly potential: Potential;
  /** With the constraining field. */
  readonly effective: readonly PointField[];
}

/** The density and the potential that a run ended with. */
export async function restore(
  { system, constraint, state, result }: DftRun,
  backend: Backend,
): Promise<Restored> {
  if (!result.converged)
    throw new InputError('this run has failed, so it has no potential', 'Go on from its state with runDft.');
  const environment = new Environment(
    await prepare({ ...system, grid: result.settings.grid }, constraint),
    backend,
  );
  checkState(system, state);
  const density = densityOn(environment.grid, state);
  const potential = environment.potentialOf(density);
  const lambda = state.lambda.map((vector) => scaled(vector, 1 / RYDBERG));
  return { environment, density, potential, effective: environment.constrained(potential, lambda) };
}
