// The moment of an atom: M = ∫ w(|r − τ|) m(r) d³r, summed over the grid. w is 1 up to 0.7 of the radius,
// and falls to 0 at the radius as 1 − 10t³ + 15t⁴ − 6t⁵, which has two continuous derivatives.
import { norm, type Vec3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { Cell } from '../basis/cell.js';
import type { PointField } from '../basis/field-grid.js';

const EDGE = 0.3;

export interface Sphere {
  /** Indices into the grid, in ascending order. */
  readonly points: Int32Array;
  readonly weights: Float64Array;
}

function visitSphere(
  { lattice, reciprocal }: Cell,
  grid: Vec3,
  centre: Vec3,
  radius: number,
  visit: (point: number, weight: number, slope: number, offset: Vec3) => void,
): void {
  const spans = reciprocal.map((row) => (radius * norm(row)) / (2 * Math.PI));
  const [low, high] = [-1, 1].map((side) => grid.map((n, axis) => n * (centre[axis] + side * spans[axis])));
  const wrap = (index: number, axis: number) => index - grid[axis] * Math.floor(index / grid[axis]);
  const [a, b, c] = lattice;
  for (let l = Math.ceil(low[2]); l <= high[2]; l++) {
    for (let j = Math.ceil(low[1]); j <= high[1]; j++) {
      for (let i = Math.ceil(low[0]); i <= high[0]; i++) {
        const u = i / grid[0] - centre[0];
        const v = j / grid[1] - centre[1];
        const w = l / grid[2] - centre[2];
        const x = u * a[0] + v * b[0] + w * c[0];
        const y = u * a[1] + v * b[1] + w * c[1];
        const z = u * a[2] + v * b[2] + w * c[2];
        const distance = Math.sqrt(x * x + y * y + z * z);
        if (distance >= radius) continue;
        const s = Math.min(1, (1 - distance / radius) / EDGE);
        // The slope is dw/dr over r.
        const slope = s < 1 ? (-30 * (s * (1 - s)) ** 2) / (EDGE * radius * distance) : 0;
        visit(
          wrap(i, 0) + grid[0] * (wrap(j, 1) + grid[1] * wrap(l, 2)),
          s ** 3 * (10 - 15 * s + 6 * s * s),
          slope,
          [x, y, z],
        );
      }
    }
  }
}

export function sphereOn(cell: Cell, grid: Vec3, centre: Vec3, radius: number): Sphere {
  const found = new Map<number, number>();
  visitSphere(cell, grid, centre, radius, (point, weight) => found.set(point, weight));
  const points = new Int32Array([...found.keys()]).sort();
  return { points, weights: new Float64Array(points).map((point) => found.get(point)!) };
}

/** A vector of three, or of its z component alone, or of nothing. */
export const asVector = (components: readonly number[]): Vec3 =>
  vec3((axis) => components[axis - 3 + components.length] ?? 0);

/** The last `count` components of a vector. */
export const componentsOf = (vector: Vec3, count: number): number[] => vector.slice(3 - count);

export function sphereMoment(
  { points, weights }: Sphere,
  moment: readonly PointField[],
  pointVolume: number,
): Vec3 {
  return asVector(
    moment.map((field) => {
      let sum = 0;
      for (let at = 0; at < points.length; at++) sum += weights[at] * field[points[at]];
      return pointVolume * sum;
    }),
  );
}

/** B −= λ w */
export function addConstrainingField(
  { points, weights }: Sphere,
  lambda: Vec3,
  field: readonly PointField[],
): void {
  componentsOf(lambda, field.length).forEach((strength, c) => {
    for (let at = 0; at < points.length && strength !== 0; at++)
      field[c][points[at]] -= strength * weights[at];
  });
}

/** λ·∂M/∂τ: the sphere moves with its atom. */
export function constrainingForce(
  cell: Cell,
  grid: Vec3,
  centre: Vec3,
  radius: number,
  lambda: Vec3,
  moment: readonly PointField[],
): Vec3 {
  const force = [0, 0, 0];
  const strengths = componentsOf(lambda, moment.length);
  visitSphere(cell, grid, centre, radius, (point, _, slope, offset) => {
    const push = -slope * strengths.reduce((sum, strength, c) => sum + strength * moment[c][point], 0);
    for (let axis = 0; axis < 3; axis++) force[axis] += push * offset[axis];
  });
  return vec3((axis) => (force[axis] * cell.volume) / meshSize(grid));
}
