// What the self-consistent loop varies, as one vector for the mixer.
import type { Vec3 } from '@hall/core';
import { vectorAt } from '@hall/core/math';
import { PulayMixer } from '@hall/linalg';
import type { FieldGrid, WaveField } from '../basis/field-grid.js';
import type { Setup } from '../setup/setup.js';

export interface ScfState {
  /** n and the components of m. */
  readonly density: readonly WaveField[];
  /** In Ry/μB. */
  readonly lambda: readonly Vec3[];
}

const DEFAULT_MIXING = 0.7;
export const HISTORY = 16;

/** Kerker's wave number in 1/bohr, and the share of the step that the longest waves keep. */
const SCREENING = 0.8;
const LEAST_STEP = 0.1;

/** The energy of a residual: ∫ m² in Ry bohr³, as pw.x counts it, and λ² in μB²/Ry. */
const MOMENT_WEIGHT = 1 / Math.PI;
const LAMBDA_WEIGHT = 3;

export function flattened({ density, lambda }: ScfState): Float64Array {
  const { length } = density[0];
  const vector = new Float64Array(density.length * length + 3 * lambda.length);
  density.forEach((field, c) => vector.set(field, c * length));
  vector.set(lambda.flat(), density.length * length);
  return vector;
}

export function unflattened(vector: Float64Array, like: ScfState): ScfState {
  const { length } = like.density[0];
  const rest = vector.subarray(like.density.length * length);
  return {
    density: like.density.map((_, c) => vector.subarray(c * length, (c + 1) * length)),
    lambda: like.lambda.map((_, atom) => vectorAt(rest, atom)),
  };
}

/** Its squared norm of a residual estimates the error of the energy; that of the charge is its Hartree energy. */
export function createMixer({ system, spin, problem }: Setup, grid: FieldGrid): PulayMixer {
  const { mixing = DEFAULT_MIXING, atoms } = system;
  const { volume } = grid.cell;
  const byWave = (value: (square: number) => number) =>
    grid.zeroWaves().map((_, at) => value(grid.waves.squares[at >> 1]));
  const vector = (charge: (square: number) => number, moment: (square: number) => number, lambda: number) =>
    flattened({
      density: [byWave(charge), ...Array<WaveField>(spin.components).fill(byWave(moment))],
      lambda: atoms.map(() => [lambda, lambda, lambda]),
    });
  const solvesLambda = problem.modes.length > 0;
  return new PulayMixer(
    HISTORY,
    vector(
      (square) => mixing * Math.max(square / (square + SCREENING ** 2), LEAST_STEP),
      () => mixing,
      mixing,
    ),
    vector(
      (square) => square && (8 * Math.PI * volume) / square,
      (square) => (square ? 2 : 1) * MOMENT_WEIGHT * volume,
      solvesLambda ? LAMBDA_WEIGHT : 0,
    ),
  );
}
