// Wannier90 takes a centre from τ = −(1/N) Σ_kb w_b b Im ln M_nn, with Im ln in (−π, π]. Where |b·τ| passes π the
// centre is on another branch, and where it is near π the branch changes from one k-point to the next.
import { cross, dot, InputError, type Mat3, norm, toReduced, type Vec3 } from '@hall/core';
import { cellKey, minus, plus, scaled, total } from '@hall/core/math';
import { nearestCell } from '../cells.js';
import type { Stencil } from '../checkpoint/stencil.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { MatrixTable } from '../files/matrix-table.js';
import { diagonalsOf, unwrapped } from './position-diagonal.js';
import { type Run, stencilOf } from './position-origin.js';

/** In Å²: a Σ_R≠0 |r_nn(R)|² beyond these is that of a changing branch, and not of a localised function. */
const SCATTER = { likely: 0.25, certain: 1 };

/** From this |b·τ| on, the logarithm can be on another branch at some k-point. */
const RISKY_PHASE = 0.75 * Math.PI;

/** In Å: within `near` a centre belongs to a site, and beyond `far` to none. */
const DISTANCE = { same: 0.01, near: 1, far: 2 };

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

const isNearAny = (point: Vec3, others: readonly Vec3[]): boolean =>
  others.some((other) => norm(minus(point, other)) < DISTANCE.near);

/** A branch that changes among the k-points pulls a centre from its site along b, perhaps onto another site. */
function pulledCentre({ lattice, centres }: Run, stencil: Stencil, sites: readonly Vec3[]): number {
  const isOnLine = (centre: Vec3, site: Vec3): boolean =>
    stencil.some(
      ({ b }) =>
        Math.abs(wrapped(dot(b, site))) > RISKY_PHASE &&
        norm(cross(minus(centre, site), b)) < DISTANCE.near * norm(b),
    );
  const deserted = sites.filter((site) => !isNearAny(site, centres));
  return centres.findIndex(
    (centre) =>
      (isNearAny(centre, sites) ? deserted : sites).some((site) => isOnLine(centre, site)) ||
      sites.every(
        (site) => nearestCell(toReduced(minus(centre, site), lattice), lattice).distance > DISTANCE.far,
      ),
  );
}

const wrongCentre = (n: number, file: string): InputError =>
  new InputError(
    `the centre of function ${n + 1} is wrong, as Wannier90's logarithm changes its branch for atoms so far from the origin`,
    'Put the .chk, .eig and .mmn files of the run together, or run Wannier90 with guiding_centres and write_xyz.',
    { file },
  );

export const isSupercellVector = (vector: Vec3, lattice: Mat3, mesh: Vec3): boolean => {
  const { cell, distance } = nearestCell(toReduced(vector, lattice), lattice);
  return distance < DISTANCE.same && cell.every((n, axis) => n % mesh[axis] === 0);
};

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
  const { file, mesh } = run;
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
    if (scatter > SCATTER.certain) throw wrongCentre(n, file);
    return (!isNearAny(centre, sites) && risky.map(undone).find(Boolean)) || centre;
  });
  // A position matrix shows a changing branch itself.
  const pulled = diagonals || risky.length === 0 ? -1 : pulledCentre({ ...run, centres }, stencil, sites);
  if (pulled >= 0) throw wrongCentre(pulled, file);
  return { centres, rest: diagonals?.table() };
}
