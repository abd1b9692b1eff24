// The Cartesian axes to which labels refer: x ∥ a and z ∥ c of a standard cell, or y ∥ b in a monoclinic crystal.
import {
  cross,
  dot,
  inverse,
  type Mat3,
  matrixProduct,
  norm,
  toCartesian,
  transpose,
  type Vec3,
} from '@hall/core';
import { cellsWithin, isWhole, rounded, scaled, unit, unitMatrix } from '@hall/core/math';
import { isProper, keepsSetting, latticeGroup, reducedCell } from '@hall/symmetry';
import { conventionalCell, type Crystal } from './crystal.js';
import { bestOf, type Density } from './density.js';

const FIRST_NUMBERS = { monoclinic: 3, orthorhombic: 16, trigonal: 143, cubic: 195 };

/** All that tie for the least `size`. */
export function least<Item>(items: readonly Item[], size: (item: Item) => number): Item[] {
  const smallest = Math.min(...items.map(size));
  return items.filter((item) => size(item) <= smallest + 1e-7 * Math.abs(smallest) + 1e-12);
}

function axesFrom(x: Vec3, towardsY: Vec3): Mat3 {
  const z = unit(cross(x, towardsY));
  return [unit(x), unit(cross(z, x)), z];
}

/** In the triclinic and monoclinic systems, x lies along the shortest lattice vector that is free to choose. */
function obliqueAxes(cell: Mat3, isMonoclinic: boolean): Mat3[] {
  const short = reducedCell(cell);
  const vectors = cellsWithin(1)
    .filter(norm)
    .map((step) => toCartesian(step, short));
  const cosine = (a: Vec3, b: Vec3) => Math.abs(dot(unit(a), unit(b)));
  const xs = least(
    vectors.filter((vector) => !isMonoclinic || cosine(vector, cell[1]) < 1e-6),
    norm,
  );
  return xs.flatMap((x) =>
    (isMonoclinic
      ? [cell[1], scaled(cell[1], -1)]
      : least(
          vectors.filter((vector) => cosine(vector, x) < 0.999),
          norm,
        )
    ).map((y) => axesFrom(x, y)),
  );
}

/** Of every cell in which the group has its standard form. Where axes may be swapped, the shortest comes first. */
function allowedAxes(crystal: Crystal): Mat3[] {
  const { lattice, operations, symmetry } = crystal;
  const { number } = symmetry.parentSpaceGroup;
  const cell = conventionalCell(crystal);
  if (number < FIRST_NUMBERS.orthorhombic) return obliqueAxes(cell, number >= FIRST_NUMBERS.monoclinic);
  const isHexagonal = number >= FIRST_NUMBERS.trigonal && number < FIRST_NUMBERS.cubic;
  const toPrimitive = matrixProduct(lattice, inverse(cell));
  const cells = latticeGroup(isHexagonal ? cell : unitMatrix())
    .filter(isProper)
    .map(({ rotation }) => matrixProduct(transpose(rotation), cell))
    .filter((other) => {
      const rows = matrixProduct(matrixProduct(toPrimitive, other), inverse(lattice));
      return (
        rows.every((row) => isWhole(row)) &&
        keepsSetting({ lattice, operations }, [rounded(rows[0]), rounded(rows[1]), rounded(rows[2])])
      );
    });
  return least(
    least(cells, ([a]) => norm(a)),
    ([, b]) => norm(b),
  ).map(([a, b]) => axesFrom(a, b));
}

/** Sets of axes as rows. The crystal's rotations take them into each other, so any of them gives the same labels. */
export function standardAxes(crystal: Crystal, density: Density): Mat3[] {
  const equivalents = (axes: Mat3) =>
    crystal.operations.filter(isProper).map(({ polar }) => matrixProduct(axes, polar));
  const isSame = (a: Mat3, b: Mat3) => a.every((axis, i) => dot(axis, b[i]) > 1 - 1e-9);
  const distinct: Mat3[] = [];
  for (const axes of allowedAxes(crystal)) {
    if (!distinct.flatMap(equivalents).some((known) => isSame(known, axes))) distinct.push(axes);
  }
  const score = (axes: Mat3) =>
    crystal.magnetic.reduce((most, site) => Math.max(most, density.beside(site, axes)), -Infinity);
  return equivalents(distinct.length > 1 ? bestOf(distinct, score) : distinct[0]);
}
