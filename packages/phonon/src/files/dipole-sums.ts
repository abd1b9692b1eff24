// The dipole part E(q) comes with an on-site block that should cancel S_a = Σ_b E_ab(0). Being symmetric, that block
// leaves the antisymmetric part of S_a, which only a site of low symmetry has. The other force constants must cancel it.
import {
  determinant,
  dot,
  InputError,
  inverse,
  mat3,
  type Mat3,
  reciprocalLattice,
  toCartesian,
  type Vec3,
} from '@hall/core';
import { minus, scaled, total } from '@hall/core/math';
import type { PhononModel } from '../model.js';
import { added, subtracted, symmetricPart, ZERO } from './blocks.js';

/** Of the box of G. A cubic cell with Λ = 2π/a has a few hundred. */
const MOST_TERMS = 1e6;

/** For each atom, what the removed dipole part adds to the sum of its force constants, in eV/Å². */
export function dipoleSums(
  {
    lattice,
    atoms,
    born,
    removedDipoles,
  }: Pick<PhononModel, 'lattice' | 'atoms' | 'born' | 'removedDipoles'>,
  file: string,
): Mat3[] {
  let sums = atoms.map(() => ZERO);
  if (!born || !removedDipoles) return sums;
  const { charges, dielectric, coulomb } = born;
  const { lambda, cutoff } = removedDipoles;
  const [reciprocal, limit] = [reciprocalLattice(lattice), 4 * lambda ** 2 * cutoff];
  const reaches = lattice.map((row) =>
    Math.floor(Math.sqrt(limit * dot(row, toCartesian(row, inverse(dielectric)))) / (2 * Math.PI)),
  );
  if (!(reaches.reduce((count, reach) => count * (2 * reach + 1), 1) <= MOST_TERMS)) {
    throw new InputError(
      'the Ewald sum of the dipole part has over a million terms',
      'Check the cell, ε∞ and the Ewald parameter.',
      { file },
    );
  }
  const [first, second, third] = reaches.map((reach) =>
    Array.from({ length: 2 * reach + 1 }, (_, at) => at - reach),
  );
  const factor = (4 * Math.PI * coulomb) / Math.abs(determinant(lattice));
  for (const indices of first.flatMap((h) => second.flatMap((k) => third.map((l): Vec3 => [h, k, l])))) {
    const g = toCartesian(indices, reciprocal);
    const screened = dot(g, toCartesian(g, dielectric));
    if (screened === 0 || screened >= limit) continue;
    const weight = (factor * Math.exp(-screened / (4 * lambda ** 2))) / screened;
    const dipoles = charges.map((charge) => toCartesian(g, charge));
    sums = sums.map((sum, a) => {
      const phase = (b: number) => 2 * Math.PI * dot(indices, minus(atoms[a].position, atoms[b].position));
      const field = total(dipoles.map((dipole, b) => scaled(dipole, weight * Math.cos(phase(b)))));
      return added(
        sum,
        mat3((i, j) => dipoles[a][i] * field[j]),
      );
    });
  }
  return sums.map((sum) => subtracted(sum, symmetricPart(sum)));
}
