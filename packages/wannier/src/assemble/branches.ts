// Wannier90 takes a centre from τ = −(1/N) Σ_kb w_b b Im ln M_nn, with Im ln in (−π, π]. Where |b·τ| passes π the
// centre is on another branch, and where it is near π the branch changes from one k-point to the next.
import { cross, dot, InputError, type Mat3, norm, toCartesian, toReduced, type Vec3, vec3 } from '@hall/core';
import { minus, plus, scaled, total } from '@hall/core/internal';
import type { Stencil } from '../checkpoint/stencil.js';
import { cellKey, nearestCell } from '../cells.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { MatrixTable } from '../files/matrix-table.js';
import { type Run, stencilOf } from './position-origin.js';

/** In Å²: a Σ_R≠0 |r_nn(R)|² beyond these is that of a changing branch, and not of a localised function. */
const SCATTER = { likely: 0.25, certain: 1 };

/** From this |b·τ| on, the logarithm can be on another branch at some k-point. */
const RISKY_PHASE = 0.75 * Math.PI;

/** In Å: within `near` a centre belongs to a site, and beyond `far` to none. */
const DISTANCE = { same: 0.01, near: 1, far: 2 };

const BRANCH_REMEDY =
  'Put the .chk, .eig and .mmn files of the run together, or run Wannier90 with guiding_centres and write_xyz.';

/** r_nn(R) of one function in each cell of a table, without the weights. */
type Diagonal = { readonly re: Vec3; readonly im: Vec3 }[];

/** The centres, and the rest of a position matrix if there is one. */
export interface SplitPosition {
  readonly centres: readonly Vec3[];
  readonly rest?: MatrixTable;
}

const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** Where Wannier90 may put a function at `site`. At b·τ = π, noise picks the branches of b and of −b. */
const wrappedCentres = (stencil: Stencil, site: Vec3): Vec3[] =>
  [Math.PI, 0, -Math.PI].map((edge) => {
    const terms = stencil.map(({ step, b, weight }) => {
      const angle = wrapped(dot(b, site));
      return scaled(b, weight * (Math.PI - Math.abs(angle) < 0.01 ? edge * Math.sign(cellKey(step)) : angle));
    });
    return total(terms);
  });

/** Whether a centre may have another branch along an axis with several k-points. */
export const mayWrap = (run: Run): boolean =>
  stencilOf(run).some(
    ({ step, b }) =>
      step.some((n, axis) => n !== 0 && run.mesh[axis] > 1) &&
      run.centres.some((centre) => Math.abs(dot(b, centre)) > RISKY_PHASE),
  );

/** A branch that changes among the k-points leaves the centre somewhere on the line from its site along b. */
const isPulledFrom = (stencil: Stencil, site: Vec3, centre: Vec3): boolean =>
  stencil.some(
    ({ b }) =>
      Math.abs(wrapped(dot(b, site))) > RISKY_PHASE &&
      norm(cross(minus(centre, site), b)) < DISTANCE.near * norm(b),
  );

export const isSupercellVector = (vector: Vec3, lattice: Mat3, mesh: Vec3): boolean => {
  const { cell, distance } = nearestCell(toReduced(vector, lattice), lattice);
  return distance < DISTANCE.same && cell.every((n, axis) => n % mesh[axis] === 0);
};

/** Across the vacuum of a slab a branch adds one lattice vector to r_nn(k), which is undone at each k-point. */
function unwrapped(diagonal: Diagonal, centre: Vec3, cells: readonly Vec3[], shares: number[], run: Run) {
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
function diagonalsOf(table: MatrixTable, { cells, weights }: HamiltonianTable) {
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

export interface BranchEvidence {
  /** The centres of `_centres.xyz`, which guiding_centres keeps on the right branch. */
  readonly listed?: readonly Vec3[];
  /** The Cartesian sites of the projections, in any order. */
  readonly sites: readonly Vec3[];
  /** The position matrix less the centres. */
  readonly rest?: { readonly table: MatrixTable; readonly hamiltonian: HamiltonianTable };
}

/** The centres on their true branch. What the files cannot mend is refused. */
export function mendBranches(run: Run, { listed, sites, rest }: BranchEvidence): SplitPosition {
  const { file, lattice, mesh } = run;
  const stencil = stencilOf(run);
  const isRisky = (point: Vec3): boolean => stencil.some(({ b }) => Math.abs(dot(b, point)) > RISKY_PHASE);
  const risky = sites.filter(isRisky);
  const diagonals = rest && diagonalsOf(rest.table, rest.hamiltonian);

  const centres = run.centres.map((given, n) => {
    let centre = given;
    let scatter = diagonals?.scatter(diagonals.get(n)) ?? 0;
    if (diagonals && scatter > SCATTER.likely && mesh.includes(1)) {
      const mended = unwrapped(diagonals.get(n), centre, rest.table.cells, diagonals.shares, run);
      if (diagonals.scatter(mended.diagonal) < scatter / 2) {
        diagonals.set(n, mended.diagonal);
        [centre, scatter] = [mended.centre, diagonals.scatter(mended.diagonal)];
      }
    }
    /** The centre with the branch undone, if it is where Wannier90 would put a function at `site`. */
    const undone = (site: Vec3): Vec3 | undefined => {
      const image = wrappedCentres(stencil, site).find((one) => norm(minus(centre, one)) < DISTANCE.near);
      return image && plus(centre, minus(site, image));
    };
    if (listed && isRisky(listed[n]) && norm(minus(listed[n], centre)) > DISTANCE.same) {
      if (scatter > SCATTER.likely) diagonals!.clear(n);
      if (scatter > SCATTER.likely || undone(listed[n])) return listed[n];
    }
    if (risky.length === 0) return centre;
    const isAway = sites.every((site) => norm(minus(centre, site)) > DISTANCE.near);
    if (scatter < SCATTER.certain && isAway) {
      const mended = risky.map(undone).find(Boolean);
      if (mended) return mended;
    }
    const distances = sites.map(
      (site) => nearestCell(toReduced(minus(centre, site), lattice), lattice).distance,
    );
    // A position matrix shows a changing branch itself, and a function may lie between the atoms.
    const isWrong = diagonals
      ? scatter > SCATTER.certain
      : Math.min(...distances) > DISTANCE.far ||
        (isAway && risky.some((site) => isPulledFrom(stencil, site, centre)));
    if (!isWrong) return centre;
    throw new InputError(
      `the centre of function ${n + 1} is wrong, as Wannier90's logarithm changes its branch for atoms so far from the origin`,
      BRANCH_REMEDY,
      { file },
    );
  });
  return { centres, rest: diagonals?.table() };
}
