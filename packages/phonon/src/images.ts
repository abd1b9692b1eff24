// The atoms of a supercell, each at its images nearest to an atom of the home cell.
import {
  mat3,
  type Mat3,
  norm,
  OperatorBuilder,
  type RealSpaceOperator,
  toCartesian,
  toReduced,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellsWithin, minus, plus, rounded, Tiling } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import type { PhononModel } from './model.js';

/**
 * In Å: an image this much further than the nearest has its full share, and one that much further has none. The first
 * exceeds what four digits of a position can do, and the slope between them leaves no distance at which Φ jumps.
 */
const [TIE, APART] = [3e-3, 6e-3];

/** In Å: a tie that phonopy and matdyn.x would see too. */
const EXACT_TIE = 2e-5;

export interface Image {
  readonly cell: Vec3;
  /** Those of an atom's images sum to 1. */
  readonly share: number;
  /** How much further it is than the nearest, in Å. */
  readonly excess: number;
}

type Geometry = Pick<PhononModel, 'lattice' | 'dimensions' | 'atoms'>;

export interface Images {
  /** The cells of the supercell. */
  readonly tiling: Tiling;
  /** The nearest images of atom b in the cell with the index `copy`, seen from atom a. */
  nearest(a: number, b: number, copy: number): readonly Image[];
}

export function imagesOf({ lattice, dimensions, atoms }: Geometry, supercell: Mat3): Images {
  const tiling = new Tiling(supercell);
  const cartesian = (cell: Vec3) => toCartesian(cell, lattice);
  // Across a sheet there is no image, which a very long third vector brings about.
  const periods = mat3((i, j) => cartesian(supercell[i])[j] * (i < dimensions ? 1 : 1e6));
  const reduction = shortestBasis(periods);
  const short = mat3((i, j) => toCartesian(reduction[i], supercell)[j]);
  const shortPeriods = mat3((i, j) => toCartesian(reduction[i], periods)[j]);
  const steps = cellsWithin(2)
    .map((step) => toCartesian(step, short))
    .filter((step) => dimensions === 3 || step[2] === 0);
  const lengths = steps.map(cartesian);
  return {
    tiling,
    nearest(a, b, copy) {
      const offset = minus(atoms[b].position, atoms[a].position);
      const far = tiling.copies[copy];
      const guess = minus(
        far,
        toCartesian(rounded(toReduced(cartesian(plus(far, offset)), shortPeriods)), short),
      );
      const place = cartesian(plus(guess, offset));
      const distances = lengths.map((length) => norm(plus(place, length)));
      const least = Math.min(...distances);
      const weights = distances.map((distance) => Math.min((least + APART - distance) / (APART - TIE), 1));
      const sum = weights.reduce((all, weight) => all + Math.max(weight, 0), 0);
      return steps.flatMap((step, at) =>
        weights[at] > 0
          ? {
              cell: vec3((axis) => guess[axis] + step[axis] + 0),
              share: weights[at] / sum,
              excess: distances[at] - least,
            }
          : [],
      );
    },
  };
}

/** The images of atom b in each cell of the supercell, seen from atom a: [a][b][copy]. */
export type ImageTable = readonly (readonly (readonly (readonly Image[])[])[])[];

type BlockOf = (a: number, b: number, copy: number) => Mat3;

export function imageTable(geometry: Geometry, supercell: Mat3): ImageTable {
  const { tiling, nearest } = imagesOf(geometry, supercell);
  const { atoms } = geometry;
  return atoms.map((_, a) => atoms.map((_, b) => tiling.copies.map((_, copy) => nearest(a, b, copy))));
}

export const isNearTie = ({ excess }: Image): boolean => excess > EXACT_TIE;

/** Without the images that are only nearly as near as the nearest. */
export const withExactTies = (table: ImageTable): ImageTable =>
  table.map((row) =>
    row.map((copies) =>
      copies.map((images) =>
        images
          .filter((image) => !isNearTie(image))
          .map((image, _, kept) => ({ ...image, share: 1 / kept.length })),
      ),
    ),
  );

export function onImages(table: ImageTable, blockOf: BlockOf): RealSpaceOperator {
  const builder = new OperatorBuilder(3 * table.length);
  table.forEach((row, a) =>
    row.forEach((copies, b) =>
      copies.forEach((images, copy) => {
        const block = blockOf(a, b, copy);
        for (const { cell, share } of images)
          block.forEach((values, i) =>
            values.forEach((value, j) => builder.add(cell, 3 * a + i, 3 * b + j, value * share)),
          );
      }),
    ),
  );
  return builder.build();
}

/** Force constants from their 3×3 blocks between atom a at home and atom b in each cell of the supercell. */
export const onNearestImages = (geometry: Geometry, supercell: Mat3, blockOf: BlockOf): RealSpaceOperator =>
  onImages(imageTable(geometry, supercell), blockOf);
