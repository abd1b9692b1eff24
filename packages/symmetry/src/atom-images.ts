// What an operation does to the atoms: W τ_a + t = τ_ga + L_a.
import type { Structure, Vec3 } from '@hall/core';
import { applyOperation, type SpaceOperation } from './operation.js';
import { SiteFinder } from './site-finder.js';

/** In Å: how far an operation of a crystal may leave an atom from another. It allows for positions of four digits. */
export const POSITION_TOLERANCE = 5e-3;

export interface AtomImage {
  /** ga, from 0. */
  readonly atom: number;
  /** L_a */
  readonly cell: Vec3;
  /** In Å. */
  readonly distance: number;
}

/**
 * Gives the image of each atom under an operation, or undefined if one lands on no atom of its species. An atom, its
 * image and the origin may each be off by the `tolerance` at which the group was found, so it looks four times as far.
 */
export function atomImages(
  { lattice, atoms }: Pick<Structure, 'lattice' | 'atoms'>,
  tolerance = POSITION_TOLERANCE,
): (operation: SpaceOperation) => AtomImage[] | undefined {
  const positions = atoms.map(({ position }) => position);
  const finder = new SiteFinder(lattice, 4 * tolerance, positions);
  return (operation) => {
    const images: AtomImage[] = [];
    for (const { species, position } of atoms) {
      const match = finder.find(applyOperation(operation, position));
      if (!match || atoms[match.index].species !== species) return undefined;
      images.push({ atom: match.index, cell: match.cell, distance: match.distance });
    }
    return images;
  };
}
