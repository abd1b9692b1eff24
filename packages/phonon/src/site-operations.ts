import type { Mat3, Vec3 } from '@hall/core';
import { applyOperation, cartesianRotation, type SpaceOperation } from '@hall/symmetry';
import { SiteFinder } from '@hall/symmetry/internal';
import { operationsOf, type Cell } from './files/sites.js';

/** In Å: well above the tolerance of the search for the group, and well below any bond. */
const REACH = 0.05;

export interface SiteOperation extends SpaceOperation {
  readonly cartesian: Mat3;
  /** Where each atom of the home cell goes. */
  readonly images: readonly { readonly atom: number; readonly cell: Vec3 }[];
}

/** The operations that the force constants of the atoms should have, with what each does to them. */
export async function siteOperations(cell: Cell): Promise<SiteOperation[]> {
  const { lattice, atoms } = cell;
  const operations = await operationsOf(cell);
  const finder = new SiteFinder(
    lattice,
    REACH,
    atoms.map(({ position }) => position),
  );
  return operations.flatMap((operation) => {
    const images = atoms.flatMap(({ position }) => {
      const match = finder.find(applyOperation(operation, position));
      return match ? [{ atom: match.index, cell: match.cell }] : [];
    });
    const cartesian = cartesianRotation(operation, lattice);
    return images.length === atoms.length ? [{ ...operation, cartesian, images }] : [];
  });
}
