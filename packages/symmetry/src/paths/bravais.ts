// The Bravais type of a lattice and its conventional cell, found from its rotation axes.
import {
  cross,
  determinant,
  dot,
  type Mat3,
  norm,
  toCartesian,
  toReduced,
  transpose,
  type Vec3,
} from '@hall/core';
import { cellsWithin, gcd, isWhole, minus, plus, scaled, total, unitMatrix } from '@hall/core/math';
import { reducedCell } from '../groups/cells.js';
import { latticeGroup } from '../lattice-group.js';
import { generateGroup, isProper, type PointOperation } from '../operation.js';
import { foldOf } from '../point-group-symbol.js';

/** Pearson's symbols, with C for any centred face. */
export type Bravais =
  'cP' | 'cF' | 'cI' | 'tP' | 'tI' | 'oP' | 'oF' | 'oI' | 'oC' | 'hP' | 'hR' | 'mP' | 'mC' | 'aP';

export interface StandardCells {
  readonly bravais: Bravais;
  /** The conventional cell, or for mC several to choose from. That of hR is the rhombohedral one. */
  readonly cells: readonly Mat3[];
}

const byLength = (a: Vec3, b: Vec3): number => norm(a) - norm(b);
const turn = ({ rotation }: PointOperation, vector: Vec3): Vec3 => toCartesian(vector, transpose(rotation));

/** A lattice in a short basis, with its rotations. Its methods give Cartesian vectors. */
class Axes {
  readonly cell: Mat3;
  readonly rotations: PointOperation[];

  constructor(lattice: Mat3, tolerance?: number) {
    this.cell = reducedCell(lattice);
    this.rotations = latticeGroup(this.cell, tolerance).filter(isProper);
  }

  rotationsOf(fold: number): PointOperation[] {
    return this.rotations.filter(({ rotation }) => foldOf(rotation) === fold);
  }

  /** The shortest lattice vector along each n-fold axis, short ones first. */
  along(fold: number): Vec3[] {
    const axes = this.rotationsOf(fold).map((rotation) => {
      const powers = generateGroup([rotation])!;
      const sum = unitMatrix()
        .map((unit) => total(powers.map((power) => turn(power, unit))))
        .find((vector) => norm(vector) > 0)!;
      const divisor = sum.reduce(gcd);
      return toCartesian([sum[0] / divisor, sum[1] / divisor, sum[2] / divisor], this.cell);
    });
    return axes
      .filter((axis, i) => axes.findIndex((other) => norm(cross(axis, other)) < 1e-6 * dot(axis, axis)) === i)
      .sort(byLength);
  }

  /** The twofold axes other than `main`. */
  across(main: Vec3): Vec3[] {
    return this.along(2).filter((axis) => Math.abs(dot(axis, main)) < 0.1 * norm(axis) * norm(main));
  }

  turned(fold: number, vector: Vec3): Vec3 {
    return toCartesian(turn(this.rotationsOf(fold)[0], toReduced(vector, this.cell)), this.cell);
  }

  /** Whether half the sum of these vectors is a lattice point. */
  centres(...vectors: Vec3[]): boolean {
    return isWhole(toReduced(scaled(total(vectors), 0.5), this.cell));
  }

  pointsIn(cell: Mat3): number {
    return Math.round(Math.abs(determinant(cell) / determinant(this.cell)));
  }

  shortVectors(): Vec3[] {
    return cellsWithin(2)
      .filter(norm)
      .map((row) => toCartesian(row, this.cell))
      .sort(byLength);
  }
}

const single = (bravais: Bravais, cell: Mat3): StandardCells => ({ bravais, cells: [cell] });

/** a ≤ b ≤ c, but a centred face is that of a and b. */
function orthorhombic(axes: Axes): StandardCells {
  const [a, b, c] = axes.along(2);
  const points = axes.pointsIn([a, b, c]);
  if (points !== 2) return single(points === 1 ? 'oP' : 'oF', [a, b, c]);
  if (axes.centres(a, b, c)) return single('oI', [a, b, c]);
  return single('oC', axes.centres(a, b) ? [a, b, c] : axes.centres(a, c) ? [a, c, b] : [b, c, a]);
}

function rhombohedral(axes: Axes): StandardCells {
  const [c] = axes.along(3);
  const a = axes.shortVectors().find((vector) => Math.round((3 * dot(vector, c)) / dot(c, c)) === 1)!;
  return single('hR', [a, axes.turned(3, a), axes.turned(3, axes.turned(3, a))]);
}

/** a is the twofold axis, and b and c make an acute angle. A centred face is that of a and b. */
function monoclinic(axes: Axes): StandardCells {
  const [a] = axes.along(2);
  // v less its image lies in the plane, and is twice a lattice vector unless v is a centring.
  const inPlane = axes
    .shortVectors()
    .map((vector) => minus(vector, axes.turned(2, vector)))
    .map((vector) => (axes.centres(vector) ? scaled(vector, 0.5) : vector))
    .filter((vector) => norm(vector) > 1e-6 * norm(a))
    .sort(byLength);
  const first = inPlane[0];
  const second = inPlane.find((vector) => norm(cross(first, vector)) > 0.1 * norm(first) * norm(vector))!;
  const cellOf = (b: Vec3, c: Vec3): Mat3 => [a, b, scaled(c, dot(b, c) < 0 ? -1 : 1)];
  if (axes.pointsIn([a, first, second]) === 1) return single('mP', cellOf(first, second));
  const short = [first, second, plus(first, second), minus(first, second)].sort(byLength);
  const cells = short.filter((b) => axes.centres(a, b)).flatMap((b) => short.map((c) => cellOf(b, c)));
  return { bravais: 'mC', cells: cells.filter((cell) => axes.pointsIn(cell) === 2) };
}

export function standardCells(lattice: Mat3, tolerance?: number): StandardCells {
  const axes = new Axes(lattice, tolerance);
  switch (axes.rotations.length) {
    case 24: {
      const [a, b, c] = axes.along(4);
      const points = axes.pointsIn([a, b, c]);
      return single(points === 1 ? 'cP' : points === 2 ? 'cI' : 'cF', [a, b, c]);
    }
    case 12: {
      const [c] = axes.along(6);
      const [a] = axes.across(c);
      return single('hP', [a, axes.turned(3, a), c]);
    }
    case 8: {
      const [c] = axes.along(4);
      const [a, b] = axes.across(c);
      return single(axes.pointsIn([a, b, c]) === 1 ? 'tP' : 'tI', [a, b, c]);
    }
    case 6:
      return rhombohedral(axes);
    case 4:
      return orthorhombic(axes);
    case 2:
      return monoclinic(axes);
    default:
      return single('aP', axes.cell);
  }
}
