// The magnetic cell: its checks, its atoms, and the plane that its first two vectors span.
import {
  cross,
  determinant,
  dot,
  InputError,
  type Mat3,
  mat3,
  MAX_CELL_INDEX,
  norm,
  toCartesian,
  type Vec3,
} from '@hall/core';
import {
  cellsWithin,
  checkLattice,
  isVec3,
  minus,
  plus,
  rounded,
  scaled,
  tilingMatrix,
} from '@hall/core/math';
import type { MagneticCrystal, SiteImage } from '../types.js';

/** The most spins in a magnetic cell. */
const MAX_SPINS = 250_000;

/** A crystal with its magnetic cell. */
export interface MagneticCell extends MagneticCrystal {
  readonly matrix: Mat3;
}

export interface CellGeometry {
  /** The magnetic cell's rows, in Å. */
  readonly vectors: Mat3;
  /** Right-handed unit rows: two in the plane and its normal. They are x, y, z for a plane normal to z. */
  readonly frame: Mat3;
  /** The two shortest periods in the plane, at 90° or more. */
  readonly periods: readonly [Vec3, Vec3];
  /** In Å². */
  readonly area: number;
}

export function unit(vector: Vec3): Vec3 {
  const length = norm(vector);
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}

export const angleBetween = (a: Vec3, b: Vec3): number => Math.atan2(norm(cross(a, b)), dot(a, b));

/** The part of `vector` that is perpendicular to a unit `axis`. */
export const across = (vector: Vec3, axis: Vec3): Vec3 => minus(vector, scaled(axis, dot(vector, axis)));

/** Rodrigues' formula, for a unit axis and radians. */
export function turned(vector: Vec3, axis: Vec3, angle: number): Vec3 {
  return toCartesian(
    [Math.cos(angle) - 1, Math.sin(angle), 1],
    [across(vector, axis), cross(axis, vector), vector],
  );
}

/** Numbers for a message. */
export const shown = (values: readonly number[], separator = ', '): string =>
  values.map((value) => Number(Number(value.toFixed(9)).toPrecision(5))).join(separator);

export const positionOf = ({ lattice, sites }: MagneticCrystal, { cell, site }: SiteImage): Vec3 =>
  toCartesian(plus(cell, sites[site]), lattice);

/** Rounds reduced coordinates along the periodic axes. */
export function nearestCell({ dimensions }: MagneticCrystal, reduced: Vec3): Vec3 {
  const [i, j, l] = rounded(reduced);
  return [i, j, dimensions === 3 ? l : 0];
}

/** The least distance between two spins, in Å. */
export function siteSpacing(crystal: MagneticCrystal): number {
  const { lattice, dimensions, sites } = crystal;
  const neighbours = cellsWithin(1).filter((cell) => dimensions === 3 || cell[2] === 0);
  let least = Math.min(...lattice.slice(0, dimensions).map(norm));
  sites.forEach((site, index) => {
    for (const other of sites.slice(0, index)) {
      const step = minus(site, other);
      const folded = minus(step, nearestCell(crystal, step));
      for (const cell of neighbours) least = Math.min(least, norm(toCartesian(plus(folded, cell), lattice)));
    }
  });
  return least;
}

export function checkCrystal(crystal: MagneticCrystal): void {
  checkLattice(crystal?.lattice);
  const { dimensions, sites } = crystal;
  if (dimensions !== 2 && dimensions !== 3) {
    throw new InputError(`a crystal cannot have ${dimensions} dimensions`, 'Give 2 for a sheet, or 3.');
  }
  if (!Array.isArray(sites) || sites.length === 0 || !sites.every(isVec3)) {
    throw new InputError(
      'the magnetic sites are not a list of positions',
      'Give three reduced coordinates for each.',
    );
  }
  if (siteSpacing(crystal) < 1e-4) {
    throw new InputError('two magnetic sites coincide', 'List each site of the primitive cell once.');
  }
}

/** The rows of a cell of at most `MAX_SPINS` spins, with so many `sites` in each primitive cell. */
export function cellMatrix(cell: number | Vec3 | Mat3, dimensions: 2 | 3, sites = 1): Mat3 {
  const matrix = tilingMatrix(typeof cell === 'number' ? [cell, cell, 1] : cell, dimensions);
  const spins = Math.abs(determinant(matrix)) * sites;
  if (spins > MAX_SPINS || matrix.flat().some((index) => Math.abs(index) > MAX_CELL_INDEX)) {
    throw new InputError(
      `the magnetic cell ${JSON.stringify(cell)}, with ${spins} spins, is too large`,
      `Keep to ${MAX_SPINS} spins, and ${MAX_CELL_INDEX} cells along each vector.`,
    );
  }
  return matrix;
}

export function magneticCell(crystal: MagneticCrystal, cell: number | Vec3 | Mat3): MagneticCell {
  checkCrystal(crystal);
  const { lattice, dimensions, sites } = crystal;
  return { lattice, dimensions, sites, matrix: cellMatrix(cell, dimensions, sites.length) };
}

/** Lagrange's reduction. */
function shortestPair(first: Vec3, second: Vec3): [Vec3, Vec3] {
  let [a, b] = [first, second];
  for (;;) {
    b = minus(b, scaled(a, Math.round(dot(a, b) / dot(a, a))));
    if (norm(b) >= norm(a) * (1 - 1e-12)) return [a, dot(a, b) > 0 ? scaled(b, -1) : b];
    [a, b] = [b, a];
  }
}

/** The normal points towards +z, whatever the hand of the cell; if it lies in the xy plane, to +y, or else +x. */
export function cellGeometry({ lattice, matrix }: Pick<MagneticCell, 'lattice' | 'matrix'>): CellGeometry {
  const vectors = mat3((i, j) => toCartesian(matrix[i], lattice)[j]);
  const surface = cross(vectors[0], vectors[1]);
  const side = Math.sign(unit(surface).findLast((component) => Math.abs(component) > 1e-3)!);
  const normal = plus(scaled(unit(surface), side), [0, 0, 0]);
  const first = unit(across(Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0], normal));
  return {
    vectors,
    frame: [first, cross(normal, first), normal],
    periods: shortestPair(vectors[0], vectors[1]),
    area: norm(surface),
  };
}

/** The q₁, q₂ in the plane of a and b with q₁·a = q₂·b = 1 and q₁·b = q₂·a = 0. */
export function dualPair([a, b]: readonly [Vec3, Vec3]): [Vec3, Vec3] {
  const surface = cross(a, b);
  const normal = scaled(surface, 1 / dot(surface, surface));
  return [cross(b, normal), cross(normal, a)];
}
