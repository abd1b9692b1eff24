// Which atom of a cell stands at a place, and the operations that keep the atoms.
import { type Atom, type Mat3, norm, toCartesian, type Vec3 } from '@hall/core';
import { minus, rounded } from '@hall/core/math';
import { findSymmetry, type SpaceOperation } from '@hall/symmetry';
import { type AtomImage, atomImages, cartesianRotation } from '@hall/symmetry/point-groups';

export interface Site extends Atom {
  /** In u. */
  readonly mass?: number;
  /** In μB: one number if collinear, else Cartesian. */
  readonly moment?: number | Vec3;
}

export interface Cell {
  /** Rows in Å. */
  readonly lattice: Mat3;
  readonly atoms: readonly Site[];
}

const unlabelled = (species: string): string => species.replace(/(?<=[a-z])\d+$/i, '');

/** phonopy's symmetry ignores the digits of labels such as Fe1 and Fe2. */
export const withoutLabels = ({ lattice, atoms }: Cell): Cell => ({
  lattice,
  atoms: atoms.map((atom) => ({ ...atom, species: unlabelled(atom.species) })),
});

/** Whether such digits are all that tells two atoms apart. */
export function hasLabels({ atoms }: Cell): boolean {
  const labels = [...new Set(atoms.map(({ species }) => species))];
  return new Set(labels.map(unlabelled)).size < labels.length;
}

/**
 * The symmetries on which a file may rely for what it leaves out, the stated one first. It may ignore labels, and
 * positions that were rounded since have lost some of theirs.
 */
export function symmetryReadings(cell: Cell, tolerance?: number): { cell: Cell; tolerance?: number }[] {
  const cells = hasLabels(cell) ? [cell, withoutLabels(cell)] : [cell];
  return [tolerance, undefined].flatMap((own) => cells.map((each) => ({ cell: each, tolerance: own })));
}

/** The atom nearest to a reduced position, the cell that it is in, and its distance in Å. */
export function nearestSite(
  { lattice, atoms }: Cell,
  position: Vec3,
): { atom: number; cell: Vec3; distance: number } {
  let best = { atom: -1, cell: position, distance: Infinity };
  atoms.forEach((site, atom) => {
    const offset = minus(position, site.position);
    const cell = rounded(offset);
    const distance = norm(toCartesian(minus(offset, cell), lattice));
    if (distance < best.distance) best = { atom, cell, distance };
  });
  return best;
}

/**
 * The operations that force constants and Born charges obey, within `tolerance` in Å. Both are even under time
 * reversal, so an operation may reverse all moments. The default tolerance allows for positions of four digits.
 */
async function groupOf(cell: Cell, given?: number) {
  const { lattice, atoms } = cell;
  const moments = atoms.map(({ moment = 0 }) => moment);
  const isNoncollinear = moments.every((moment) => typeof moment !== 'number');
  const found = await findSymmetry(
    { lattice, atoms, ...(isNoncollinear && { moments }) },
    { tolerance: given },
  );
  const { operations } = isNoncollinear ? found.magneticSpaceGroup : found.parentSpaceGroup;
  const imagesOf = atomImages(cell, found.settings.tolerance);
  if (isNoncollinear || moments.every((moment) => moment === 0)) return { operations, imagesOf };
  const keepsMoments = (images?: readonly AtomImage[]) =>
    [1, -1].some((sign) =>
      images?.every(
        ({ atom }, from) => Math.abs(Number(moments[atom]) - sign * Number(moments[from])) < 1e-3,
      ),
    );
  return { operations: operations.filter((operation) => keepsMoments(imagesOf(operation))), imagesOf };
}

export const operationsOf = async (cell: Cell, tolerance?: number): Promise<readonly SpaceOperation[]> =>
  (await groupOf(cell, tolerance)).operations;

export interface SiteOperation extends SpaceOperation {
  readonly cartesian: Mat3;
  /** Where each atom of the home cell goes. */
  readonly images: readonly AtomImage[];
}

/** The same operations, with what each does to the atoms. */
export async function siteOperations(cell: Cell, tolerance?: number): Promise<SiteOperation[]> {
  const { operations, imagesOf } = await groupOf(cell, tolerance);
  return operations.flatMap((operation) => {
    const images = imagesOf(operation);
    return images ? [{ ...operation, cartesian: cartesianRotation(operation, cell.lattice), images }] : [];
  });
}
