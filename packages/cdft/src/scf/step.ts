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

const pairing = (a: readonly Vec3[], b: readonly Vec3[]): number =>
  a.reduce((sum, vector, i) => sum + dot(vector, b[i]), 0);

export async function takeStep(
  environment: Environment,
  crew: Crew,
  input: Variables,
  goal: Goal,
  momentTolerance: number,
  gridMisses: readonly Vec3[],
): Promise<Step> {
  const { setup, grid } = environment;
  const { targets, constraint, spin, group, problem } = setup;
  const missesOf = (moments: readonly Vec3[]) => moments.map((moment, atom) => missOf(targets[atom], moment));
  const potential = environment.potentialOf(input.density);
  const given = grid.toPoints(input.density);
  const penalty = constraint?.penalty && constraint.penalty / RYDBERG;
  const givenMoments = symmetrised(group, 'spin', environment.momentsOf(given.slice(1)));
  let lambda = penalty ? missesOf(givenMoments).map((miss) => scaled(miss, -2 * penalty)) : input.lambda;

  const spectra = (await crew.ask('solve', environment.constrained(potential, lambda), goal)).flat();
  const energies = spectra.map((spectrum) => spectrum.energies);
  let [filling, innerSteps] = [fill(setup, energies), 0];
  let seen: readonly Vec3[] | undefined;
  if (problem.modes.length > 0) {
    const inner = await adjustLambda(crew, setup, filling, momentTolerance, gridMisses);
    seen = inner.misses;
    [filling, innerSteps, lambda] = [
      inner.filling,
      inner.steps,
      lambda.map((vector, atom) => plus(vector, inner.shift[atom])),
    ];
  }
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
    orbitalsConverged: spectra.every(({ converged }) => converged),
  };
}

export const largestOf = (vectors: readonly Vec3[]): number => Math.max(...vectors.map(norm));
