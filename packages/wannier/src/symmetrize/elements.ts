// Operations as they permute the atoms and sites: W τ_a + t = τ_ga + L_a.
import { InputError, type Vec3 } from '@hall/core';
import { mean, minus, plus } from '@hall/core/internal';
import { SiteFinder } from '@hall/symmetry/internal';
import { applyOperation, type SpaceOperation } from '@hall/symmetry/point-groups';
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
  const { lattice, sheet, atoms, sites, shells, shellsAt } = crystal;
  const positions = atoms.map(({ position }) => position);
  // A point and its image may each be off by the tolerance, and so may the origin.
  const [atomFinder, siteFinder] = [positions, sites].map(
    (points) => new SiteFinder(lattice, 4 * tolerance, points),
  );
  return operations.map((operation) => {
    const imageOf = (finder: SiteFinder, point: Vec3): Image | undefined => {
      const match = finder.find(applyOperation(operation, point));
      return match && { index: match.index, cell: sheet ? [match.cell[0], match.cell[1], 0] : match.cell };
    };
    const atomImages = atoms.map(({ species, position }, index) => {
      const image = imageOf(atomFinder, position);
      if (image && atoms[image.index].species === species) return image;
      throw new InputError(
        `an operation takes atom ${index + 1} to no atom of its kind`,
        'Give operations of the crystal, or raise tolerance.',
      );
    });
    const siteImages = sites.map((site, index) => {
      const image = imageOf(siteFinder, site);
      if (image && shellsAt[image.index].length === shellsAt[index].length) return image;
      throw notClosed(
        `an operation takes function ${shells[shellsAt[index][0]].members[0] + 1} to a site without such functions`,
      );
    });
    // Translations that fit on average compose exactly, and leave the centroid of the atoms where it is.
    const misses = atomImages.map(({ index, cell }, from) =>
      minus(plus(positions[index], cell), applyOperation(operation, positions[from])),
    );
    const { rotation, timeReversal } = operation;
    return {
      rotation,
      timeReversal,
      translation: plus(operation.translation, mean(misses)),
      atoms: atomImages,
      sites: siteImages,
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
