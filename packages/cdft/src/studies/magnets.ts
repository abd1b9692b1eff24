// What the studies share: which atoms they steer, and the supercells that they do it in.
import { DEGREE, InputError, mat3, norm, type Vec3, vec3 } from '@hall/core';
import { isCount, isVec3, meshSize, tidy, unit } from '@hall/core/math';
import { canTransform } from '@hall/linalg/kernels';
import { checkSystem, checkValue } from '../setup/check-system.js';
import { idealizeSystem } from '../setup/idealize.js';
import { prepare } from '../setup/setup.js';
import type { DftSystem, MomentTarget } from '../types.js';
import type { SpiralOptions } from './options.js';

const MAX_ATOMS = 2000;

export function checkAtoms(name: string, atoms: readonly number[] | undefined, count: number): void {
  if (atoms?.some((atom) => atom >= count))
    throw new InputError(`${name} go beyond the ${count} of the cell`, 'Give only atoms that it has.');
}

export function magneticAtoms(system: DftSystem, { atoms }: Pick<SpiralOptions, 'atoms'>): readonly number[] {
  checkSystem(system);
  checkAtoms('the magnetic atoms', atoms, system.atoms.length);
  const found =
    atoms ?? [...system.atoms.keys()].filter((atom) => system.moments && norm(system.moments[atom]) > 0);
  if (found.length > 0) return found;
  throw new InputError(
    'no atom starts with a moment',
    'Give starting_magnetization, or name the magnetic `atoms`.',
  );
}

export function withSpinors(system: DftSystem): DftSystem {
  const { spin, bands, moments, spinOrbit } = system;
  const hasSpinors = spin === 'noncollinear' || (spin === undefined && (spinOrbit || moments?.some(norm)));
  return { ...system, spin: 'noncollinear', bands: bands && (hasSpinors ? bands : 2 * bands) };
}

export function directionAt(polar: number, azimuth = 0): Vec3 {
  const across = tidy(Math.sin(DEGREE * polar));
  return [
    across * tidy(Math.cos(DEGREE * azimuth)) + 0,
    across * tidy(Math.sin(DEGREE * azimuth)) + 0,
    tidy(Math.cos(DEGREE * polar)),
  ];
}

export function targetAlong(direction: Vec3, size: number | undefined): MomentTarget {
  return size === undefined ? { direction } : vec3((axis) => size * unit(direction)[axis]);
}

/** The magnetic atoms along z, but for the canted ones, which turn towards x. */
export function cantedTargets(
  count: number,
  magnetic: readonly number[],
  canted: readonly number[],
  angle: number,
  size?: number,
): MomentTarget[] {
  return Array.from({ length: count }, (_, atom) =>
    magnetic.includes(atom) ? targetAlong(directionAt(canted.includes(atom) ? angle : 0), size) : null,
  );
}

export interface DftSupercell {
  readonly system: DftSystem;
  /** For each of its atoms, the atom of the cell and where it lies in the cell's reduced coordinates. */
  readonly origins: readonly { readonly atom: number; readonly position: Vec3 }[];
}

/**
 * Copies of the idealised cell, atom by atom with the first axis fastest, which is phonopy's order. The k-mesh
 * shrinks, and the grid grows.
 */
export async function dftSupercell(given: DftSystem, repeats: Vec3): Promise<DftSupercell> {
  checkValue(
    'the supercell',
    repeats,
    (counts) => isVec3(counts) && counts.every(isCount),
    'Give three positive whole numbers.',
  );
  const copies = meshSize(repeats);
  const system = await idealizeSystem(given);
  const { lattice, atoms, kPoints, moments } = system;
  if (copies * atoms.length > MAX_ATOMS)
    throw new InputError(`the supercell has ${copies * atoms.length} atoms`, `Keep to ${MAX_ATOMS}.`);
  const origins = atoms.flatMap(({ position }, atom) =>
    Array.from({ length: copies }, (_, copy) => {
      const cell = [
        copy % repeats[0],
        Math.floor(copy / repeats[0]) % repeats[1],
        Math.floor(copy / (repeats[0] * repeats[1])),
      ];
      return { atom, position: vec3((axis) => position[axis] + cell[axis]) };
    }),
  );
  if (copies === 1) return { system, origins };
  if (!('mesh' in kPoints))
    throw new InputError(
      'a list of k-points does not carry over to a supercell',
      'Give a mesh (K_POINTS automatic).',
    );
  const times = (value: number | undefined) => value && copies * value;
  const { problem, densityCutoff } = await prepare(system);
  // Whole copies of one grid keep the cells equivalent.
  const counts = problem.grid.map((count, axis) => {
    const reach = Math.floor(
      (Math.sqrt(densityCutoff) * norm(problem.cell.lattice[axis]) * repeats[axis]) / (2 * Math.PI) + 1e-9,
    );
    while (count * repeats[axis] <= 2 * reach || !canTransform(count)) count++;
    return count * repeats[axis];
  });
  return {
    origins,
    system: {
      ...system,
      lattice: mat3((i, j) => repeats[i] * lattice[i][j]),
      atoms: origins.map(({ atom, position }) => ({
        species: atoms[atom].species,
        position: vec3((axis) => position[axis] / repeats[axis]),
      })),
      moments: moments && origins.map(({ atom }) => moments[atom]),
      kPoints: { ...kPoints, mesh: vec3((axis) => Math.ceil(kPoints.mesh[axis] / repeats[axis])) },
      grid: counts.every(canTransform) ? vec3((axis) => counts[axis]) : undefined,
      bands: times(system.bands),
      charge: times(system.charge),
      totalMoment: times(system.totalMoment),
      tolerance: times(system.tolerance),
    },
  };
}
