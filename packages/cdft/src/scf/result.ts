// The last step of a run, in eV and Å.
import { BOHR, cross, RYDBERG, type Vec3, vec3, withoutUndefined } from '@hall/core';
import { addTo, meanOf, scaled, sumOf } from '@hall/core/math';
import type { BackendInfo } from '@hall/linalg';
import { asVector } from '../constraint/spheres.js';
import type { OrbitalPool } from '../orbitals/pool.js';
import type { Setup } from '../setup/setup.js';
import { hasGradient, momentSize } from '../terms/exchange-correlation.js';
import type { DftResult, EnergyTerm } from '../types.js';
import type { EffectivePotential } from './effective-potential.js';
import { totalForces } from './forces.js';
import type { LoopEnd } from './loop.js';
import { hasLostMoments, VANISHED_MOMENTS } from './outcome.js';
import { largestOf } from './step.js';

function settingsOf(setup: Setup, backend: BackendInfo, threads: number): DftResult['settings'] {
  const { system, problem, spin } = setup;
  return withoutUndefined({
    functional: setup.functional,
    spinGradient: spin.components === 3 && hasGradient(setup.functional) ? 'smooth' : undefined,
    spin: spin.kind,
    spinOrbit: system.spinOrbit ?? false,
    cutoff: { unit: 'eV', value: system.cutoff },
    densityCutoff: { unit: 'eV', value: RYDBERG * setup.densityCutoff },
    grid: problem.grid,
    kPoints: problem.blocks.filter((block) => block.spin >= 0).length,
    ...('mesh' in system.kPoints && { kMesh: system.kPoints.mesh, kShift: system.kPoints.shift }),
    operations: setup.group.operations.length,
    bands: setup.bands,
    electrons: sumOf(setup.electrons),
    fixedMoment: system.totalMoment === undefined ? undefined : { unit: 'μB', value: system.totalMoment },
    startingMoments: spin.components ? { unit: 'μB', value: spin.moments } : undefined,
    smearing: system.smearing,
    sphereRadii: { unit: 'Å', value: setup.radii.map((radius) => Number((BOHR * radius).toPrecision(14))) },
    constraint: setup.constraint,
    tolerance: { unit: 'eV', value: RYDBERG * setup.tolerance },
    backend,
    threads,
  });
}

export async function resultOf(
  effective: EffectivePotential,
  pool: OrbitalPool,
  { step, history }: LoopEnd,
  ions: { energy: number; forces: Vec3[] },
  backend: BackendInfo,
): Promise<Omit<DftResult, 'converged' | 'timing'>> {
  const { setup, grid } = effective;
  const { output, filling, moments, momentResiduals, fields } = step;
  const potential = effective.potentialOf(output.density);
  const shards = (await pool.ask('nonlocalTerms', filling.occupations)).flat();
  const nonlocal = shards.reduce((sum, { energy }) => sum + energy, 0);
  const bandForces = shards.map(({ forces }) => forces).reduce((sum, forces) => addTo(sum, forces));
  const forces = totalForces(effective, step, potential, [
    ions.forces,
    moments.map((_, atom) => vec3((axis) => bandForces[3 * atom + axis])),
  ]);
  const terms = {
    kinetic: step.orbitalEnergy - nonlocal,
    nonlocal,
    ...potential.energies,
    ewald: ions.energy,
    smearing: filling.smearingEnergy,
  };
  const energy = sumOf(Object.values(terms));
  const lambda = output.lambda.map((vector) => scaled(vector, RYDBERG));
  const field = lambda.map((vector) => vec3((axis) => 0 - vector[axis]));
  const absoluteMoment = grid.pointVolume * momentSize(fields).reduce((sum, value) => sum + value, 0);
  const momentsVanished = hasLostMoments(setup, moments, absoluteMoment) || undefined;
  const levels = [...new Set(filling.levels)];
  return withoutUndefined({
    schema: 'hall/dft/1',
    name: setup.system.name,
    momentsVanished,
    energy: { unit: 'eV', value: RYDBERG * energy },
    energyTerms: {
      unit: 'eV',
      value: Object.fromEntries(
        Object.entries(terms).map(([name, value]) => [name, RYDBERG * value]),
      ) as Record<EnergyTerm, number>,
    },
    fermiEnergy: {
      unit: 'eV',
      value: RYDBERG * (setup.system.smearing ? meanOf(levels) : Math.max(...levels)),
    },
    spinLevels:
      setup.electrons.length > 1
        ? { unit: 'eV', value: filling.levels.slice(0, 2).map((level) => RYDBERG * level) }
        : undefined,
    forces: { unit: 'eV/Å', value: forces.map((force) => scaled(force, RYDBERG / BOHR)) },
    moments: { unit: 'μB', value: [...moments] },
    totalMoment: {
      unit: 'μB',
      value: asVector(output.density.slice(1).map(([mean]) => mean * grid.cell.volume)),
    },
    absoluteMoment: { unit: 'μB', value: absoluteMoment },
    lambda: { unit: 'eV/μB', value: lambda },
    effectiveField: { unit: 'eV/μB', value: field },
    torques: { unit: 'eV', value: moments.map((moment, atom) => cross(moment, field[atom])) },
    momentError: setup.targets.some(({ axes }) => axes.length > 0)
      ? { unit: 'μB', value: largestOf(momentResiduals) }
      : undefined,
    history,
    settings: settingsOf(setup, backend, pool.threads),
    notes: [...setup.notes, ...(momentsVanished ? [VANISHED_MOMENTS] : [])],
  });
}
