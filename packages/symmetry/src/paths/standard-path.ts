import {
  cross,
  dot,
  InputError,
  type Mat3,
  mat3,
  norm,
  type PathSegment,
  reciprocalLattice,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { cellsWithin, checkLattice, scaled } from '@hall/core/internal';
import { reducedCell } from '../groups/cells.js';
import { matrixProduct } from '../operation.js';
import { type Bravais, standardCells } from './bravais.js';
import { centredMonoclinic, monoclinic, triclinic } from './oblique-routes.js';
import { type Route, ROUTES } from './routes.js';

export interface StandardPathOptions {
  /** 2 for a sheet, which is periodic along the first two lattice vectors only. */
  readonly dimensions?: 2 | 3;
  /** A smaller cell of the crystal, whose zone the path then follows. The coordinates stay those of the lattice. */
  readonly primitiveCell?: Mat3;
  /** The relative difference within which lengths and cosines count as equal. 1e-4 by default. */
  readonly tolerance?: number;
}

export interface StandardPath {
  /** Pearson's symbol, such as `cF` or `mC`; for a sheet `tp`, `hp`, `op`, `oc` or `mp`. */
  readonly bravais: string;
  /** The shape of the zone as Setyawan and Curtarolo name it, such as `BCT2`. */
  readonly variant: string;
  readonly segments: PathSegment[];
}

/** The primitive vectors in terms of the conventional ones. */
function centringOf(bravais: Bravais): Mat3 {
  if (bravais[1] === 'F') return mat3((i, j) => (i === j ? 0 : 0.5));
  if (bravais[1] === 'I') return mat3((i, j) => (i === j ? -0.5 : 0.5));
  if (bravais[1] !== 'C') return mat3((i, j) => +(i === j));
  const sign = bravais === 'oC' ? 1 : -1;
  return [
    [0.5, -0.5 * sign, 0],
    [0.5 * sign, 0.5, 0],
    [0, 0, 1],
  ];
}

const SHEET_STOPS: Partial<Record<Bravais, string>> = {
  tP: 'Γ X M Γ',
  hP: 'Γ M K Γ',
  oP: 'Γ X S Y Γ',
  oC: 'Γ X S X1 Y Γ',
  mP: 'Γ Y H C H1 X Γ',
};

/** A third vector, normal to the sheet and so long that no rotation takes it into the plane. */
function stacked([a, b]: Mat3): Mat3 {
  const normal = cross(a, b);
  return [a, b, scaled(normal, (2 * (norm(a) + norm(b))) / norm(normal))];
}

function isOnZoneSurface({ stops, points }: Route, reciprocal: Mat3): boolean {
  const short = reducedCell(reciprocal);
  const neighbours = cellsWithin(1)
    .filter(norm)
    .map((row) => toCartesian(row, short));
  const labels = stops.split(' ').filter((label) => label in points);
  return labels.every((label) => {
    const k = toCartesian(points[label], reciprocal);
    return Math.abs(Math.max(...neighbours.map((g) => (2 * dot(k, g)) / dot(g, g))) - 1) < 1e-3;
  });
}

function chooseRoute(
  bravais: Bravais,
  cells: readonly Mat3[],
  lattice: Mat3,
): { route: Route; reciprocal: Mat3 } {
  if (bravais === 'aP') return triclinic(lattice);
  const routeOf = { ...ROUTES, mP: monoclinic, mC: centredMonoclinic }[bravais];
  const choices = cells.map((cell) => {
    const [a, b, c] = cell.map(norm);
    return {
      route: routeOf({ a, b, c, cosAlpha: dot(cell[1], cell[2]) / (b * c) }),
      reciprocal: reciprocalLattice(matrixProduct(centringOf(bravais), cell)),
    };
  });
  if (bravais !== 'mC') return choices[0];
  // The formulas for mC hold only for some choices of b and c, and for some lattices for none.
  return choices.find(({ route, reciprocal }) => isOnZoneSurface(route, reciprocal)) ?? triclinic(lattice);
}

/** The customary band path of a lattice, in any basis and orientation, in the reduced coordinates of that basis. */
export function standardPath(lattice: Mat3, options: StandardPathOptions = {}): StandardPath {
  const { dimensions = 3, primitiveCell = lattice, tolerance = 1e-4 } = options;
  if (dimensions !== 2 && dimensions !== 3)
    throw new InputError(`dimensions is ${dimensions}`, 'Give 2 or 3.');
  if (!(tolerance >= 1e-12 && tolerance <= 0.05)) {
    throw new InputError(`tolerance is ${tolerance}`, 'Give from 1e-12 to 0.05.');
  }
  const sheet = dimensions === 2;
  const [given, cell] = [lattice, primitiveCell].map((rows) =>
    sheet ? stacked(checkLattice(rows)) : checkLattice(rows),
  );
  const { bravais, cells } = standardCells(cell, tolerance);
  const { route, reciprocal } = chooseRoute(bravais, cells, cell);
  // Rounding the change of basis keeps fractions such as 1/2 exact.
  const change = reciprocal.map((row) => toReduced(row, reciprocalLattice(given)));
  const exact = mat3((i, j) =>
    Math.abs(change[i][j] - Math.round(change[i][j])) < 1e-6 ? Math.round(change[i][j]) : change[i][j],
  );
  const pointOf = (label: string): { label: string; k: Vec3 } => {
    const k = toCartesian(route.points[label] ?? [0, 0, 0], exact);
    return { label, k: vec3((axis) => k[axis] + 0) };
  };
  const segments = (sheet ? SHEET_STOPS[bravais]! : route.stops).split(' | ').flatMap((run) => {
    const stops = run.split(' ').map(pointOf);
    return stops.slice(1).map((to, i) => ({ from: stops[i], to }));
  });
  return { bravais: sheet ? bravais.toLowerCase() : bravais, variant: route.variant, segments };
}
