// The electronic loop.
import { dot, RYDBERG } from '@hall/core';
import { addTo, sumOf } from '@hall/core/math';
import type { PulayMixer } from '@hall/linalg';
import { ZERO } from '../constraint/targets.js';
import type { OrbitalPool } from '../orbitals/pool.js';
import type { Setup } from '../setup/setup.js';
import type { DftIteration } from '../types.js';
import type { EffectivePotential } from './effective-potential.js';
import { createMixer, flattened, type ScfState, unflattened } from './scf-state.js';
import { largestOf, type Step, type StepStart, takeStep } from './step.js';

const DEFAULT_ITERATIONS = 100;

/** In μB. ε_M starts at the first and tightens with the loop down to the second; a run may end within the third. */
const FIRST_MOMENT_TOLERANCE = 1e-3;
const LAST_MOMENT_TOLERANCE = 1e-8;
const MOMENT_GOAL = 5e-8;

/** In Ry/μB. A field of more than this tears the atom apart rather than polarise it. */
export const LARGEST_LAMBDA = 10 / RYDBERG;

/** λ could pass that twice in so many iterations. Moments that miss by so many μB in all of them cannot follow. */
const STALLED = { iterations: 20, miss: 0.5 };

/** An orbital's squared residual, in Ry², may be this share of the energy's error for each electron, in Ry. */
const RESIDUAL_SHARE = 0.02;

const TOO_ROUGH = 8;

/** Residuals in Ry: of a first step, and what rounding allows. */
const FIRST_RESIDUAL = 0.05;
const LEAST_RESIDUAL = 1e-9;

export interface LoopEnd {
  readonly outcome: 'converged' | 'exhausted' | 'unreachable';
  readonly step: Step;
  /** The best estimate of the solution. */
  readonly variables: ScfState;
  readonly history: readonly DftIteration[];
}

/** Where the loop stands before a step. With the pool's orbitals it decides all that follows. Plain data. */
export interface LoopState extends StepStart {
  readonly history: readonly DftIteration[];
  /** The iterations of `history` that an earlier loop took. */
  readonly earlier: number;
  readonly mixer: PulayMixer['memory'];
}

/** The iterations count on from `history`. */
export const firstState = (
  { problem, targets, bands, columns }: Setup,
  variables: ScfState,
  history: readonly DftIteration[],
): LoopState => ({
  pass: 1,
  variables,
  residual: FIRST_RESIDUAL,
  momentTolerance: FIRST_MOMENT_TOLERANCE,
  occupations: problem.blocks.map(() => new Float64Array(columns).fill(1, 0, bands)),
  gridMisses: targets.map(() => ZERO),
  history,
  earlier: history.length,
  mixer: { changes: [] },
});

export interface LoopControl {
  onStep(state: LoopState): void;
  onIteration(iteration: DftIteration, variables: ScfState): Promise<void>;
  pause(): Promise<void>;
}

/** `offset` is the energy that does not depend on the electrons. */
export async function iterate(
  effective: EffectivePotential,
  pool: OrbitalPool,
  start: LoopState,
  offset: number,
  { onStep, onIteration, pause }: LoopControl,
): Promise<LoopEnd> {
  const { setup, grid } = effective;
  const { problem, targets, tolerance } = setup;
  const { maxIterations = DEFAULT_ITERATIONS } = setup.system;
  const mixer = createMixer(setup, grid);
  mixer.memory = start.mixer;
  const electrons = sumOf(setup.electrons);
  const residualFor = (accuracy: number) =>
    Math.max(Math.sqrt((RESIDUAL_SHARE * Math.max(accuracy, tolerance)) / electrons), LEAST_RESIDUAL);
  const held = targets.filter(({ axes }) => axes.length > 0).length;
  const solvesLambda = problem.modes.length > 0;
  const { earlier } = start;
  let { variables, residual, momentTolerance, occupations, gridMisses, history } = start;

  for (let { pass } = start; ; pass++) {
    const changing = { variables, residual, momentTolerance, occupations, gridMisses, history };
    const state = pass === start.pass ? start : { ...changing, pass, earlier, mixer: mixer.memory };
    onStep(state);
    const step = await takeStep(effective, pool, state, pause);
    gridMisses = step.gridMisses;
    // A penalty's λ follows from the density, and is not mixed.
    if (!solvesLambda) variables = { ...variables, lambda: step.output.lambda };
    const input = flattened(variables);
    const change = addTo(flattened(step.output), input, -1);
    const accuracy = mixer.squaredNorm(change);
    if (!Number.isFinite(accuracy)) throw new Error('the density is no longer finite');
    occupations = step.filling.occupations;
    // Orbitals that are rougher than the density's error hide that error, so the step is taken again.
    const isRough = residual > TOO_ROUGH * residualFor(accuracy);
    residual = Math.min(residual, residualFor(accuracy));
    momentTolerance = Math.max(Math.min(momentTolerance, accuracy / held), LAST_MOMENT_TOLERANCE);
    if (isRough && history.length === earlier) continue;

    if (!isRough) variables = unflattened(mixer.next(input, change), variables);
    const iteration: DftIteration = {
      iteration: history.length + 1,
      energy: RYDBERG * (step.energy + offset),
      accuracy: RYDBERG * accuracy,
      ...(held > 0 && {
        momentError: Math.sqrt(
          step.momentResiduals.reduce((sum, residual) => sum + dot(residual, residual), 0) / held,
        ),
      }),
      ...(solvesLambda && { innerSteps: step.innerSteps }),
    };
    history = [...history, iteration];
    await onIteration(iteration, variables);
    const end = (outcome: LoopEnd['outcome']) => ({ outcome, step, variables, history });
    const isOnTarget = !solvesLambda || largestOf(step.momentResiduals) < MOMENT_GOAL;
    if (accuracy < tolerance && !isRough && step.orbitalsConverged && isOnTarget) return end('converged');
    if (accuracy < 100 * tolerance) momentTolerance = LAST_MOMENT_TOLERANCE;
    const isStalled =
      history.length - earlier >= STALLED.iterations &&
      history.slice(-STALLED.iterations).every(({ momentError = 0 }) => momentError > STALLED.miss);
    // What such a loop has reached is a worse start than its own.
    if (!isOnTarget && (isStalled || largestOf(step.output.lambda) > LARGEST_LAMBDA))
      return { ...end('unreachable'), variables: start.variables };
    if (history.length >= earlier + maxIterations) return end('exhausted');
  }
}
