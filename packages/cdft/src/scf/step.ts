// One pass from a density and λ, through the orbitals, to a new density and λ.
import { dot, norm, RYDBERG, type Vec3 } from '@hall/core';
import { addTo, minus, plus, scaled } from '@hall/core/math';
import type { PointField } from '../basis/field-grid.js';
import { adjustLambda } from '../constraint/inner-loop.js';
import { missOf } from '../constraint/targets.js';
import type { OrbitalPool } from '../orbitals/pool.js';
import type { Goal } from '../orbitals/shard.js';
import { symmetrised } from '../setup/symmetry.js';
import type { EffectivePotential, Potential } from './effective-potential.js';
import { fill, type Filling } from './occupations.js';
import type { ScfState } from './scf-state.js';

export interface Step {
  readonly potential: Potential;
  readonly output: ScfState;
  /** The output's n and m on the grid. */
  readonly fields: readonly PointField[];
  readonly energies: readonly Float64Array[];
  readonly filling: Filling;
  readonly moments: readonly Vec3[];
  /** M − M* of each atom. */
  readonly momentResiduals: readonly Vec3[];
  /** The kinetic and the nonlocal energy together. */
  readonly orbitalEnergy: number;
  /** Harris and Foulkes's, which needs no second potential, without Ewald's term. */
  readonly energy: number;
  readonly innerSteps: number;
  /** `momentResiduals` less those that the loop on λ saw. They differ where the grid lacks a symmetry of the spheres. */
  readonly gridMisses: readonly Vec3[];
  readonly orbitalsConverged: boolean;
}

/** What a step knows once its orbitals are final. */
export interface Solved extends Pick<Step, 'energies' | 'filling' | 'innerSteps' | 'orbitalsConverged'> {
  readonly lambda: readonly Vec3[];
  /** The residuals that the loop on λ saw. */
  readonly seen?: readonly Vec3[];
}

/** All that decides a step, besides the pool's orbitals. */
export interface StepStart extends Pick<Goal, 'pass' | 'residual' | 'occupations'> {
  readonly variables: ScfState;
  readonly momentTolerance: number;
  readonly gridMisses: readonly Vec3[];
  /** The step sets it, so that if it is cut off and taken again it goes on with the density. */
  solved?: Solved;
}

const SWEEPS = 4;

async function solve(
  effective: EffectivePotential,
  pool: OrbitalPool,
  { pass, residual, occupations, momentTolerance, gridMisses }: StepStart,
  potential: Potential,
  lambda: readonly Vec3[],
): Promise<Solved> {
  const { setup } = effective;
  const goal = { pass, residual, occupations, sweeps: SWEEPS };
  const spectra = (await pool.ask('solve', effective.constrained(potential, lambda), goal)).flat();
  const energies = spectra.map((spectrum) => spectrum.energies);
  const orbitalsConverged = spectra.every(({ converged }) => converged);
  const free = { energies, orbitalsConverged, filling: fill(setup, energies), innerSteps: 0, lambda };
  if (setup.problem.modes.length === 0) return free;
  const { filling, steps, shift, momentResiduals } = await adjustLambda(
    pool,
    setup,
    free.filling,
    momentTolerance,
    gridMisses,
  );
  const moved = lambda.map((vector, atom) => plus(vector, shift[atom]));
  return { ...free, filling, innerSteps: steps, lambda: moved, seen: momentResiduals };
}

const pairing = (a: readonly Vec3[], b: readonly Vec3[]): number =>
  a.reduce((sum, vector, i) => sum + dot(vector, b[i]), 0);

export async function takeStep(
  effective: EffectivePotential,
  pool: OrbitalPool,
  start: StepStart,
  pause: () => Promise<void>,
): Promise<Step> {
  const { variables: input, gridMisses } = start;
  const { setup, grid } = effective;
  const { targets, constraint, spin, group } = setup;
  const momentResidualsOf = (moments: readonly Vec3[]) =>
    moments.map((moment, atom) => missOf(targets[atom], moment));
  await pause();
  const potential = effective.potentialOf(input.density);
  await pause();
  const given = grid.toPoints(input.density);
  const penalty = constraint?.penalty && constraint.penalty / RYDBERG;
  const givenMoments = symmetrised(group, 'spin', effective.momentsOf(given.slice(1)));
  const first = penalty
    ? momentResidualsOf(givenMoments).map((residual) => scaled(residual, -2 * penalty))
    : input.lambda;

  start.solved ??= await solve(effective, pool, start, potential, first);
  const { energies, orbitalsConverged, filling, innerSteps, lambda, seen } = start.solved;
  const wedge = (await pool.ask('density', filling.occupations, 1 + spin.components)).reduce((sums, share) =>
    sums.map((sum, c) => addTo(sum, share[c])),
  );
  const symmetric = effective.symmetrise(grid.toWaves(wedge));
  const fields = grid.toPoints(symmetric);
  const moments = symmetrised(group, 'spin', effective.momentsOf(fields.slice(1)));
  const momentResiduals = momentResidualsOf(moments);

  const inPotential = (density: readonly PointField[]) =>
    density.reduce((sum, field, c) => sum + grid.pointIntegral(field, potential.fields[c]), 0);
  const { local, hartree, exchangeCorrelation } = potential.energies;
  const held = pairing(lambda, penalty ? givenMoments : targets.map(({ moment }) => moment));
  return {
    potential,
    output: { density: symmetric, lambda },
    fields,
    energies,
    filling,
    moments,
    momentResiduals,
    gridMisses: seen?.map((residual, atom) => minus(momentResiduals[atom], residual)) ?? gridMisses,
    orbitalEnergy: filling.bandEnergy - inPotential(fields) + pairing(lambda, moments),
    energy:
      filling.bandEnergy +
      filling.smearingEnergy -
      inPotential(given) +
      held +
      local +
      hartree +
      exchangeCorrelation,
    innerSteps,
    orbitalsConverged,
  };
}

export const largestOf = (vectors: readonly Vec3[]): number => Math.max(...vectors.map(norm));
