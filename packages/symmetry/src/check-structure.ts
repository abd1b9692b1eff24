import { type Atom, InputError, type Mat3, type Place, type Structure } from '@hall/core';
import { checkCell, checkComponents } from '@hall/core/formats';
import { checkLattice, isVec3 } from '@hall/core/math';
import { checkOccupants } from './occupancy.js';
import { SiteFinder } from './site-finder.js';

/** Atoms closer than this, in Å, overlap. */
export const CLOSEST_APPROACH = 0.1;

/** `describe` gives the name of an atom in the user's file, and its place there. */
export function checkOverlap(
  lattice: Mat3,
  atoms: readonly Atom[],
  describe: (index: number) => Place & { readonly name?: string } = () => ({}),
): void {
  const finder = new SiteFinder(lattice, CLOSEST_APPROACH);
  const nameOf = (index: number): string => describe(index).name ?? `${index + 1} (${atoms[index].species})`;
  atoms.forEach(({ position }, index) => {
    checkComponents(position, `the position of atom ${index + 1}`, describe(index));
    const other = finder.find(position);
    finder.add(position);
    if (!other) return;
    throw new InputError(
      `atoms ${nameOf(other.index)} and ${nameOf(index)} overlap: they are ${other.distance.toFixed(3)} Å apart`,
      'Remove the one that is listed twice, perhaps in another cell, or correct its position.',
      describe(index),
    );
  });
}

export function checkStructure({ lattice, atoms, moments }: Structure): void {
  checkCell(checkLattice(lattice));
  if (!Array.isArray(atoms) || atoms.length === 0) {
    throw new InputError('the structure has no atoms', 'List them as { species, position }.');
  }
  const faulty = atoms.findIndex((atom) => typeof atom?.species !== 'string' || !isVec3(atom.position));
  if (faulty >= 0) {
    throw new InputError(
      `atom ${faulty + 1} lacks its species or its position`,
      'Give a name and three reduced coordinates.',
    );
  }
  if (moments !== undefined && !(moments?.length === atoms.length && moments.every(isVec3))) {
    throw new InputError(
      `the moments do not fit the ${atoms.length} atoms`,
      'Give [x, y, z] in μB for each atom, with zeros where it has no moment.',
    );
  }
  checkOccupants({ lattice, atoms, moments });
  checkOverlap(lattice, atoms);
}
