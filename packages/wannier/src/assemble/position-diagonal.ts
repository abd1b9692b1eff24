// The diagonal of Wannier90's position matrix, r_nn(k) = −Σ_b w_b b Im ln M_nn(k, b), in the cells of its file.
import { dot, toCartesian, toReduced, type Vec3, vec3 } from '@hall/core';
import { cellKey, minus, plus, scaled, total } from '@hall/core/math';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { MatrixTable } from '../files/matrix-table.js';
import type { Run } from './position-origin.js';

/** r_nn(R) of one function in each cell of a table, without the weights. */
type Diagonal = { readonly re: Vec3; readonly im: Vec3 }[];

/** Across the vacuum of a slab a branch adds one lattice vector to r_nn(k), which is undone at each k-point. */
export function unwrapped(
  diagonal: Diagonal,
  centre: Vec3,
  cells: readonly Vec3[],
  shares: number[],
  run: Run,
): { centre: Vec3; diagonal: Diagonal } {
  const { lattice, mesh } = run;
  const points = Array.from({ length: mesh[0] * mesh[1] * mesh[2] }, (_, p) =>
    vec3((axis) => (Math.floor(p / [1, mesh[0], mesh[0] * mesh[1]][axis]) % mesh[axis]) / mesh[axis]),
  );
  const angles = points.map((k) => cells.map((cell) => 2 * Math.PI * dot(k, cell)));
  const atPoints = angles.map((ofCell) => {
    const terms = diagonal.map(({ re, im }, c) =>
      scaled(minus(scaled(re, Math.cos(ofCell[c])), scaled(im, Math.sin(ofCell[c]))), shares[c]),
    );
    return toReduced(plus(centre, total(terms)), lattice);
  });
  // The branch of b alone adds half of that vector. The true value lies at the edge of the cell.
  const jumps = atPoints.map((one) => {
    const jump = vec3((axis) => {
      if (mesh[axis] > 1) return 0;
      const furthest = atPoints.reduce((most, x) => (Math.abs(x[axis]) > Math.abs(most) ? x[axis] : most), 0);
      return Math.round(2 * (furthest - one[axis])) / 2;
    });
    return toCartesian(jump, lattice);
  });
  const transform = (phase: (p: number) => number): Vec3 =>
    scaled(total(jumps.map((jump, p) => scaled(jump, phase(p)))), 1 / points.length);
  return {
    centre: plus(
      centre,
      transform(() => 1),
    ),
    diagonal: diagonal.map(({ re, im }, c) =>
      cellKey(cells[c]) === 0
        ? { re, im }
        : {
            re: plus(
              re,
              transform((p) => Math.cos(angles[p][c])),
            ),
            im: minus(
              im,
              transform((p) => Math.sin(angles[p][c])),
            ),
          },
    ),
  };
}

/** The diagonal of a position table, to read and to change in a copy. */
interface Diagonals {
  /** 1/weight for each cell. */
  readonly shares: number[];
  get(n: number): Diagonal;
  set(n: number, diagonal: Diagonal): void;
  clear(n: number): void;
  /** Σ_R |r_nn(R)|² in Å², which is the variance of r_nn(k) over the mesh. */
  scatter(diagonal: Diagonal): number;
  table(): MatrixTable;
}

export function diagonalsOf(table: MatrixTable, { cells, weights }: HamiltonianTable): Diagonals {
  const weightOf = new Map(cells.map((cell, index) => [cellKey(cell), weights[index]]));
  const shares = table.cells.map((cell) => 1 / weightOf.get(cellKey(cell))!);
  let copy: Float64Array[][] | undefined;
  const at = (n: number): number => 2 * n * (table.size + 1);
  return {
    shares,
    get: (n: number): Diagonal =>
      table.cells.map((_, c) => ({
        re: vec3((axis) => table.components[axis][c][at(n)]),
        im: vec3((axis) => table.components[axis][c][at(n) + 1]),
      })),
    set(n: number, diagonal: Diagonal): void {
      copy ??= table.components.map((matrices) => matrices.map((matrix) => matrix.slice()));
      copy.forEach((matrices, axis) =>
        diagonal.forEach(({ re, im }, c) => matrices[c].set([re[axis], im[axis]], at(n))),
      );
    },
    clear(n: number): void {
      this.set(
        n,
        table.cells.map(() => ({ re: [0, 0, 0], im: [0, 0, 0] })),
      );
    },
    scatter: (diagonal: Diagonal): number =>
      diagonal.reduce((sum, { re, im }, c) => sum + shares[c] * (dot(re, re) + dot(im, im)), 0),
    table: (): MatrixTable => (copy ? { ...table, components: copy } : table),
  };
}
