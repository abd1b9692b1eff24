// From a system and its constraint to everything that stays fixed during a run, in Ry and bohr.
import { BOHR, info, InputError, mat3, type Note, RYDBERG, type Vec3 } from '@hall/core';
import { sumOf } from '@hall/core/math';
import { wholeBundles } from '@hall/linalg/kernels';
import { cellOf } from '../basis/cell.js';
import { type Waves, wavesWithin } from '../basis/waves.js';
import { momentModes } from '../constraint/modes.js';
import { sphereOn } from '../constraint/spheres.js';
import { type Target, targetsOf } from '../constraint/targets.js';
import type { KBlock, OrbitalProblem } from '../orbitals/problem.js';
import { speciesOf } from '../pseudo/species.js';
import type { DftSystem, Functional, SpinConstraint } from '../types.js';
import { type BandCount, countBands } from './bands.js';
import { chooseFunctional } from './functional.js';
import { chooseGrid, keepsGrid } from './grid.js';
import { idealized } from './idealize.js';
import { irreduciblePoints, type WeightedPoint } from './k-points.js';
import { momentSpheres } from './radii.js';
import { checkWaveCount, waveCount } from './size.js';
import { type SpinSetup, spinSetup } from './spin.js';
import { checkSpinOrbit } from './spin-orbit.js';
import { type Group, symmetryGroup, trivialGroup } from './symmetry.js';

/** In eV for each atom. */
const DEFAULT_TOLERANCE = 1e-9;

export interface Setup extends BandCount {
  /** With its exact symmetry. */
  readonly system: DftSystem;
  readonly constraint?: SpinConstraint;
  readonly problem: OrbitalProblem;
  readonly functional: Functional;
  readonly spin: SpinSetup;
  readonly densityCutoff: number;
  readonly densityWaves: Waves;
  readonly group: Group;
  readonly targets: readonly Target[];
  /** For each atom. */
  readonly radii: readonly number[];
  readonly valences: readonly number[];
  readonly tolerance: number;
  readonly notes: readonly Note[];
}

export function blocksOf(points: readonly WeightedPoint[], { kind }: SpinSetup): KBlock[] {
  const spins = kind === 'collinear' ? [1, -1] : [0];
  return points.flatMap(({ k, weight }) =>
    spins.map((spin) => ({ k, spin, weight: (kind === 'none' ? 2 : 1) * weight })),
  );
}

export function checkRoom({ cell, cutoff, spinors, columns }: OrbitalProblem): void {
  if (spinors * waveCount(cell.volume, cutoff) >= 2 * columns) return;
  throw new InputError(
    `about ${Math.round(waveCount(cell.volume, cutoff))} plane waves are too few for ${columns} bands`,
    'Raise the cutoff, which is in Ry for pw.x and in eV for the library, or ask for fewer bands.',
  );
}

export async function prepare(given: DftSystem, constraint?: SpinConstraint): Promise<Setup> {
  const { system, parent } = await idealized(given);
  const { lattice, atoms, spinOrbit = false, symmetry = 'spin-space' } = system;
  const notes = [...(system.notes ?? [])];
  const targets = targetsOf(constraint, atoms.length);
  const labels = [...new Set(atoms.map(({ species }) => species))];
  const pseudos = labels.map((label) => system.pseudopotentials[label]);
  const cell = cellOf(
    mat3((i, j) => lattice[i][j] / BOHR),
    atoms.map(({ position }) => position),
    atoms.map(({ species }) => labels.indexOf(species)),
  );
  const cutoff = system.cutoff / RYDBERG;
  const densityCutoff = Math.max(4 * cutoff, (system.densityCutoff ?? 0) / RYDBERG);
  checkWaveCount(cell.volume, densityCutoff);
  const functional = chooseFunctional(system.functional, pseudos, notes);
  const valences = cell.kinds.map((kind) => pseudos[kind].valence);
  const spin = spinSetup(system, targets, valences, notes);
  const radii = momentSpheres(system, targets, notes).map((radius) => radius / BOHR);
  const solvesLambda = targets.some(({ axes }) => axes.length > 0) && constraint?.penalty === undefined;
  const count = countBands(system, spin, sumOf(valences), solvesLambda);
  if (spinOrbit) checkSpinOrbit(pseudos, system.partialSpinOrbit, notes);

  const densityWaves = wavesWithin(cell, densityCutoff, [0, 0, 0], true);
  const grid: Vec3 = chooseGrid(densityWaves.reach, parent, system.grid);
  const hasSpinors = spin.kind === 'noncollinear';
  const order = {
    lattice,
    atoms,
    targets,
    radii,
    moments: spin.moments,
    isTied: hasSpinors && (spinOrbit || symmetry === 'magnetic'),
    keepsSign: Boolean(system.totalMoment),
  };
  const usable = system.distinctLabels ? parent.filter((operation) => keepsGrid(operation, grid)) : parent;
  const group = symmetry === 'none' ? trivialGroup(atoms.length, !hasSpinors) : symmetryGroup(order, usable);
  // Where each spin counts its own electrons, a k-point cannot stand for one of the other spin.
  const ofPoints = group.operations.filter(({ spin }) => count.electrons.length === 1 || spin[2][2] > -0.5);
  const points = irreduciblePoints(
    system.kPoints,
    lattice,
    { ...group, operations: ofPoints },
    symmetry !== 'none',
    notes,
  );
  const problem: OrbitalProblem = {
    cell,
    species: pseudos.map((pseudo) => speciesOf(pseudo, cutoff, densityCutoff, spinOrbit)),
    grid,
    cutoff,
    spinors: hasSpinors ? 2 : 1,
    columns: count.columns,
    blocks: blocksOf(points, spin),
    modes: solvesLambda ? momentModes(targets, group, spin.components) : [],
    spheres: cell.positions.map((centre, atom) => sphereOn(cell, grid, centre, radii[atom])),
  };
  checkRoom(problem);
  const tolerance = (system.tolerance ?? DEFAULT_TOLERANCE * atoms.length) / RYDBERG;
  return {
    system,
    constraint,
    problem,
    functional,
    spin,
    densityCutoff,
    densityWaves,
    group,
    targets,
    radii,
    valences,
    tolerance,
    notes,
    ...count,
  };
}

/** For a run whose highest band holds electrons. */
export function withMoreBands(setup: Setup): Setup {
  const columns = Math.max(setup.columns, wholeBundles(Math.ceil(1.25 * setup.bands) + 4));
  const note = info(
    'bands-added',
    `The highest band held electrons, so the run went on with ${columns - 1} bands.`,
  );
  return {
    ...setup,
    bands: columns - 1,
    columns,
    problem: { ...setup.problem, columns },
    notes: [...setup.notes.filter(({ code }) => code !== note.code), note],
  };
}
