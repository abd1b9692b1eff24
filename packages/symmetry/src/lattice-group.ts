import {
  dot,
  inverse,
  mat3,
  type Mat3,
  matrixProduct,
  norm,
  toCartesian,
  transpose,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellsWithin, unitMatrix } from '@hall/core/math';
import { generateGroup, type PointOperation } from './operation.js';

const NEIGHBOURS = cellsWithin(1);

/** Integer rows that combine the rows of `lattice` into a basis of shortest vectors (Minkowski's). */
export function shortestBasis(lattice: Mat3): Mat3 {
  const rows = [...unitMatrix()];
  const cartesian = (row: Vec3) => toCartesian(row, lattice);
  for (let improved = true; improved;) {
    improved = false;
    for (let i = 0; i < 3; i++) {
      const others = [rows[(i + 1) % 3], rows[(i + 2) % 3]];
      const [p, q] = others
        .map(cartesian)
        .map((other) => Math.round(dot(cartesian(rows[i]), other) / dot(other, other)));
      for (const [x, y] of [
        [p, 0],
        [0, q],
        [1, 1],
        [1, -1],
        [-1, 1],
        [-1, -1],
      ]) {
        const candidate = vec3((axis) => rows[i][axis] - x * others[0][axis] - y * others[1][axis] + 0);
        if (!(norm(cartesian(candidate)) < (1 - 1e-9) * norm(cartesian(rows[i])))) continue;
        rows[i] = candidate;
        improved = true;
      }
    }
  }
  return [rows[0], rows[1], rows[2]];
}

/**
 * The rotations and reflections that map a lattice onto itself, in any basis, with the identity first.
 * Lengths and cosines must be kept to within the relative `tolerance`.
 */
export function latticeGroup(lattice: Mat3, tolerance = 1e-4): PointOperation[] {
  const basis = shortestBasis(lattice);
  const short = matrixProduct(basis, lattice);
  const keeps = (i: number, j: number, u: Vec3, v: Vec3) =>
    Math.abs(dot(toCartesian(u, short), toCartesian(v, short)) - dot(short[i], short[j])) <=
    2 * tolerance * norm(short[i]) * norm(short[j]);
  // In a shortest basis, the images of the basis vectors have coefficients of size 1 at most.
  const [firsts, seconds, thirds] = [0, 1, 2].map((i) =>
    NEIGHBOURS.filter((image) => keeps(i, i, image, image)),
  );
  const found: PointOperation[] = [];
  for (const a of firsts) {
    for (const b of seconds.filter((image) => keeps(0, 1, a, image))) {
      for (const c of thirds.filter((image) => keeps(0, 2, a, image) && keeps(1, 2, b, image))) {
        const images = transpose(matrixProduct(inverse(basis), matrixProduct([a, b, c], basis)));
        found.push({ rotation: mat3((i, j) => Math.round(images[i][j]) + 0), timeReversal: false });
      }
    }
  }
  // At the edge of the tolerance the operations that pass need not form a group.
  const group = generateGroup(found);
  return group?.length === found.length ? group : latticeGroup(lattice, tolerance / 2);
}
