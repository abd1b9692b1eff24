// The cell in which an order is written out.
import {
  determinant,
  dot,
  InputError,
  inverse,
  mat3,
  type Mat3,
  matrixProduct,
  reciprocalLattice,
  type Site,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { isWhole, minus, plus, rounded, scaled, Tiling, wrapped } from '@hall/core/math';
import { cellOfTranslations, reducedCell } from '@hall/symmetry';
import type { Crystal, Source } from './crystal.js';
import { carriedBy } from './magnetic-atoms.js';
import { inCell, periodOf } from './propagation.js';

const MOST_ATOMS = 5000;

export interface MagneticCell {
  readonly lattice: Mat3;
  readonly atoms: readonly Site[];
  /** The lattice vectors in terms of the primitive ones. */
  readonly repeats: Mat3;
  readonly sources: readonly Source[];
}

/** The lattice of all L with a whole k·L. Its atoms are in the order of their sites. */
export function smallestCell({ structure, sites, symmetry, elements }: Crystal, k: Vec3): MagneticCell {
  const period = periodOf(k);
  if (period > 1 && period * sites.length > MOST_ATOMS)
    throw new InputError(
      `the magnetic cell would hold ${period * sites.length} atoms, and the limit is ${MOST_ATOMS}`,
      'Give `k` a smaller denominator.',
    );
  const { lattice } = symmetry.parentSpaceGroup.primitive;
  const multiples = Array.from({ length: period }, (_, times) => wrapped(scaled(k, times)));
  const vectors =
    period === 1
      ? lattice
      : reducedCell(reciprocalLattice(cellOfTranslations(reciprocalLattice(lattice), multiples)!));
  const repeats = mat3((i, j) => Math.round(toReduced(vectors[i], lattice)[j]) + 0);
  const tiling = new Tiling(repeats);
  const placed = sites.flatMap(({ atom, position: home }, site) =>
    tiling.copies.map((copy) => {
      const position = wrapped(toCartesian(plus(home, copy), inverse(repeats)));
      return {
        atom: carriedBy({ ...structure.atoms[atom], position }, elements),
        source: { site, cell: rounded(minus(toCartesian(position, repeats), home)) },
      };
    }),
  );
  return {
    lattice: matrixProduct(repeats, lattice),
    repeats,
    atoms: placed.map(({ atom }) => atom),
    sources: placed.map(({ source }) => source),
  };
}

/** The structure's own cell, with its order of atoms, if k repeats with it and the smallest is not asked for. */
export function outputCell(crystal: Crystal, k: Vec3, smallest = false): MagneticCell {
  const { structure, repeats, sources, elements } = crystal;
  if (smallest || !isWhole(inCell(k, repeats))) return smallestCell(crystal, k);
  return {
    lattice: structure.lattice,
    atoms: structure.atoms.map((atom) => carriedBy(atom, elements)),
    repeats,
    sources,
  };
}

export const cellCount = ({ repeats }: Pick<MagneticCell, 'repeats'>): number =>
  Math.abs(determinant(repeats));

/** The atoms of a cell that belong to some sites: each with its index, the place of its site in that list, and k·L. */
export function atomsOn(
  sites: readonly number[],
  { sources }: Pick<MagneticCell, 'sources'>,
  k: Vec3,
): { atom: number; slot: number; turns: number }[] {
  const slots = new Map(sites.map((site, slot) => [site, slot]));
  return sources.flatMap(({ site, cell }, atom) =>
    slots.has(site) ? [{ atom, slot: slots.get(site)!, turns: dot(k, cell) }] : [],
  );
}
