// Operations as they permute the atoms and sites: W τ_a + t = τ_ga + L_a.
import { InputError, type Vec3 } from '@hall/core';
import { mean, minus, plus } from '@hall/core/math';
import { applyOperation, type AtomImage, atomImages, type SpaceOperation } from '@hall/symmetry/point-groups';
import type { Crystal } from './crystal.js';

export interface Image {
  readonly index: number;
  /** L_a */
  readonly cell: Vec3;
}

export interface Element extends SpaceOperation {
  readonly atoms: readonly Image[];
  readonly sites: readonly Image[];
}

export function notClosed(fault: string): InputError {
  return new InputError(
    `the basis is not closed under the group: ${fault}`,
    'Use projections that are alike on equivalent sites and fill whole multiplets, or give a smaller group as operations.',
  );
}

export function elementsOf(
  crystal: Crystal,
  operations: readonly SpaceOperation[],
  tolerance: number,
): Element[] {
  const { lattice, sheet, atoms, sites, shellsAt } = crystal;
  const positions = atoms.map(({ position }) => position);
  // Sites are alike if they have as many shells.
  const asAtoms = sites.map((position, index) => ({ species: String(shellsAt[index].length), position }));
  const [ofAtoms, ofSites] = [atoms, asAtoms].map((own) => atomImages({ lattice, atoms: own }, tolerance));
  const inPlane = ({ atom, cell }: AtomImage): Image => ({
    index: atom,
    cell: sheet ? [cell[0], cell[1], 0] : cell,
  });
  return operations.map((operation) => {
    const [movedAtoms, movedSites] = [ofAtoms(operation)?.map(inPlane), ofSites(operation)?.map(inPlane)];
    if (!movedAtoms)
      throw new InputError(
        'an operation takes an atom to no atom of its kind',
        'Give operations of the crystal, or raise tolerance.',
      );
    if (!movedSites) throw notClosed('an operation takes a function to a site without such functions');
    // Translations that fit on average compose exactly, and leave the centroid of the atoms where it is.
    const offsets = movedAtoms.map(({ index, cell }, from) =>
      minus(plus(positions[index], cell), applyOperation(operation, positions[from])),
    );
    const { rotation, timeReversal } = operation;
    return {
      rotation,
      timeReversal,
      translation: plus(operation.translation, mean(offsets)),
      atoms: movedAtoms,
      sites: movedSites,
    };
  });
}

/** Each point moved to the mean of the images that land on it. */
export function symmetricPoints(
  points: readonly Vec3[],
  group: readonly Element[],
  kind: 'atoms' | 'sites',
): Vec3[] {
  const moves = points.map((): Vec3[] => []);
  for (const element of group) {
    element[kind].forEach(({ index, cell }, from) =>
      moves[index].push(minus(minus(applyOperation(element, points[from]), cell), points[index])),
    );
  }
  return points.map((point, i) =>
    mean(moves[i]).every((x) => Math.abs(x) < 1e-14) ? point : plus(point, mean(moves[i])),
  );
}
