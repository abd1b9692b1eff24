import {
  determinant,
  InputError,
  inverse,
  type Mat3,
  mat3,
  matrixProduct,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { cellsWithin, plus } from '@hall/core/math';
import { join } from 'node:path';
import { expect } from 'vitest';

export const fixture = (name: string) => join(import.meta.dirname, 'fixtures', name);
export const diagonal = (...lengths: number[]) => mat3((i, j) => (i === j ? lengths[i] : 0));
export const codesOf = ({ notes }: Pick<Structure, 'notes'>) => notes!.map(({ code }) => code);

export const sourcesOf = (files: Record<string, string | Uint8Array>) =>
  Object.entries(files).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));

/** The message of the InputError that a call must give. */
export async function refusalOf(attempt: Promise<unknown>): Promise<string> {
  const outcome = await attempt.catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return outcome.message;
}

/** Σ v vᵀ, which is the same for every orthonormal basis of a subspace. */
export const projectorOf = (vectors: readonly Vec3[]) =>
  mat3((i, j) => vectors.reduce((sum, vector) => sum + vector[i] * vector[j], 0));

/** Cayley's (1 + K)(1 − K)⁻¹ for an antisymmetric K. It acts on rows from the right. */
export function randomRotation(random: () => number): Mat3 {
  const w = vec3(() => 2 * random());
  const cayley = (sign: number) =>
    mat3((i, j) => (i === j ? 1 : sign * ((j - i + 3) % 3 === 1 ? 1 : -1) * w[3 - i - j]));
  return matrixProduct(cayley(1), inverse(cayley(-1)));
}

/** Integer rows whose cell, of either hand, has `volume` times the volume. */
export function randomBasis(random: () => number, volume = 1): Mat3 {
  for (;;) {
    const rows = mat3(() => Math.round(1.8 * random()) + 0);
    if (Math.abs(determinant(rows)) === volume) return rows;
  }
}

/** The same crystal in another cell, with another origin and order of atoms, and turned as a whole. */
export function disguised({ lattice, atoms, moments }: Structure, random: () => number, volume = 1) {
  const [rows, rotation, origin] = [randomBasis(random, volume), randomRotation(random), vec3(random)];
  const inside = cellsWithin(volume === 1 ? 0 : 6).filter((cell) =>
    toReduced(cell, rows).every((x) => x > -1e-9 && x < 1 - 1e-9),
  );
  const copies = inside
    .flatMap((cell) => atoms.map((_, index) => ({ cell, index, rank: random() })))
    .sort((a, b) => a.rank - b.rank);
  const structure: Structure = {
    lattice: matrixProduct(matrixProduct(rows, lattice), rotation),
    atoms: copies.map(({ cell, index }) => ({
      species: atoms[index].species,
      position: plus(toReduced(plus(atoms[index].position, cell), rows), origin),
    })),
    moments: moments && copies.map(({ index }) => toCartesian(moments[index], rotation)),
  };
  return { structure, rotation };
}

/** A tetragonal mcif. Its sites are `LABEL x y z occupancy`, and its moments `LABEL x y z`. */
export const mcifOf = (sites: readonly string[], moments: readonly string[], operations = ['x,y,z,+1']) =>
  [
    'data_test',
    ...['a 3.8', 'b 3.8', 'c 3.6'].map((text) => `_cell_length_${text}`),
    ...['alpha', 'beta', 'gamma'].map((name) => `_cell_angle_${name} 90`),
    'loop_ _space_group_symop_magn_operation.xyz',
    ...operations,
    'loop_ _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z _atom_site_occupancy',
    ...sites,
    ...(moments.length > 0 ? ['loop_ _atom_site_moment.label'] : []),
    ...(moments.length > 0 ? [...'xyz'].map((axis) => `_atom_site_moment.crystalaxis_${axis}`) : []),
    ...moments,
    '',
  ].join('\n');
