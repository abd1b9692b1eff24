// Which atom of a cell stands at a place, and the operations that keep the atoms.
import { norm, toCartesian, type Atom, type Mat3, type Vec3 } from '@hall/core';
import { minus, rounded } from '@hall/core/internal';
import { applyOperation, findSymmetry, type SpaceOperation } from '@hall/symmetry';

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
export async function operationsOf(cell: Cell, tolerance?: number): Promise<readonly SpaceOperation[]> {
  const { lattice, atoms } = cell;
  const moments = atoms.map(({ moment = 0 }) => moment);
  if (moments.every((moment) => typeof moment !== 'number')) {
    return (await findSymmetry({ lattice, atoms, moments }, { tolerance })).magneticSpaceGroup.operations;
  }
  const { operations } = (await findSymmetry({ lattice, atoms }, { tolerance })).parentSpaceGroup;
  if (moments.every((moment) => moment === 0)) return operations;
  const momentAt = (position: Vec3) => Number(moments[nearestSite(cell, position).atom]);
  return operations.filter((operation) =>
    [1, -1].some((sign) =>
      atoms.every(
        ({ position, moment = 0 }) =>
          Math.abs(momentAt(applyOperation(operation, position)) - sign * Number(moment)) < 1e-3,
      ),
    ),
  );
}
