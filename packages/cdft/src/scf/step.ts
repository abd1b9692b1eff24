// One pass from a density and λ, through the orbitals, to a new density and λ.
import { dot, norm, type Vec3 } from '@hall/core';
import { addTo, minus, plus, RYDBERG, scaled } from '@hall/core/internal';
import type { PointField } from '../basis/field-grid.js';
import { adjustLambda } from '../constraint/inner-loop.js';
import { missOf } from '../constraint/targets.js';
import type { Crew } from '../orbitals/crew.js';
import type { Goal } from '../orbitals/share.js';
import { symmetrised } from '../setup/symmetry.js';
import type { Environment, Potential } from './environment.js';
import { fill, type Filling } from './occupations.js';
import type { Variables } from './variables.js';

export interface Step {
  readonly potential: Potential;
  readonly output: Variables;
  /** The output's n and m on the grid. */
  readonly fields: readonly PointField[];
  readonly energies: readonly Float64Array[];
  readonly filling: Filling;
  readonly moments: readonly Vec3[];
  /** M − M* of each atom. */
  readonly misses: readonly Vec3[];
  /** The kinetic and the nonlocal energy together. */
  readonly orbitalEnergy: number;
  /** Harris and Foulkes's, which needs no second potential, without Ewald's term. */
  readonly energy: number;
  readonly innerSteps: number;
  /** `misses` less those that the loop on λ saw. They differ where the grid lacks a symmetry of the spheres. */
  readonly gridMisses: readonly Vec3[];
  readonly orbitalsConverged: boolean;
}

/** What a step knows once its orbitals are final. */
export interface Solved extends Pick<Step, 'energies' | 'filling' | 'innerSteps' | 'orbitalsConverged'> {
  readonly lambda: readonly Vec3[];
  /** The misses that the loop on λ saw. */
  readonly seen?: readonly Vec3[];
}

/** All that decides a step, besides the crew's orbitals. */
export interface StepStart extends Pick<Goal, 'pass' | 'residual' | 'occupations'> {
  readonly variables: Variables;
  readonly momentTolerance: number;
  readonly gridMisses: readonly Vec3[];
  /** The step sets it, so that if it is cut off and taken again it goes on with the density. */
  solved?: Solved;
}

const SWEEPS = 4;

async function solve(
  environment: Environment,
  crew: Crew,
  { pass, residual, occupations, momentTolerance, gridMisses }: StepStart,
  potential: Potential,
  lambda: readonly Vec3[],
): Promise<Solved> {
  const { setup } = environment;
  const goal = { pass, residual, occupations, sweeps: SWEEPS };
  const spectra = (await crew.ask('solve', environment.constrained(potential, lambda), goal)).flat();
  const energies = spectra.map((spectrum) => spectrum.energies);
  const orbitalsConverged = spectra.every(({ converged }) => converged);
  const free = { energies, orbitalsConverged, filling: fill(setup, energies), innerSteps: 0, lambda };
  if (setup.problem.modes.length === 0) return free;
  const { filling, steps, shift, misses } = await adjustLambda(
    crew,
    setup,
    free.filling,
    momentTolerance,
    gridMisses,
  );
  const moved = lambda.map((vector, atom) => plus(vector, shift[atom]));
  return { ...free, filling, innerSteps: steps, lambda: moved, seen: misses };
}

const pairing = (a: readonly Vec3[], b: readonly Vec3[]): number =>
  a.reduce((sum, vector, i) => sum + dot(vector, b[i]), 0);

export async function takeStep(
  environment: Environment,
  crew: Crew,
  start: StepStart,
  pause: () => Promise<void>,
): Promise<Step> {
  const { variables: input, gridMisses } = start;
  const { setup, grid } = environment;
  const { targets, constraint, spin, group } = setup;
  const missesOf = (moments: readonly Vec3[]) => moments.map((moment, atom) => missOf(targets[atom], moment));
  await pause();
  const potential = environment.potentialOf(input.density);
  await pause();
  const given = grid.toPoints(input.density);
  const penalty = constraint?.penalty && constraint.penalty / RYDBERG;
  const givenMoments = symmetrised(group, 'spin', environment.momentsOf(given.slice(1)));
  const first = penalty ? missesOf(givenMoments).map((miss) => scaled(miss, -2 * penalty)) : input.lambda;

  start.solved ??= await solve(environment, crew, start, potential, first);
  const { energies, orbitalsConverged, filling, innerSteps, lambda, seen } = start.solved;
  const wedge = (await crew.ask('density', filling.occupations, 1 + spin.components)).reduce((sums, share) =>
    sums.map((sum, c) => addTo(sum, share[c])),
  );
  const symmetric = environment.symmetrise(grid.toWaves(wedge));
  const fields = grid.toPoints(symmetric);
  const moments = symmetrised(group, 'spin', environment.momentsOf(fields.slice(1)));
  const misses = missesOf(moments);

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
    misses,
    gridMisses: seen?.map((miss, atom) => minus(misses[atom], miss)) ?? gridMisses,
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
