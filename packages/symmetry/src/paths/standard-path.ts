import {
  cross,
  dot,
  InputError,
  inverse,
  type Mat3,
  mat3,
  matrixProduct,
  norm,
  type PathSegment,
  reciprocalLattice,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { cellsWithin, checkLattice, isWhole, scaled, unitMatrix } from '@hall/core/math';
import { reducedCell } from '../groups/cells.js';
import { latticeGroup } from '../lattice-group.js';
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
  if (bravais[1] !== 'C') return unitMatrix();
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
  // The formulas for mC hold only for some choices of b and c. The triclinic route is always valid.
  return choices.find(({ route, reciprocal }) => isOnZoneSurface(route, reciprocal)) ?? triclinic(lattice);
}

/**
 * The reciprocal basis of a route in the coordinates of `given`. Of its images under the symmetry of `cell`,
 * the one nearest to the unit matrix is taken, so that a standard cell gets the familiar numbers.
 */
function plainestChange(reciprocal: Mat3, cell: Mat3, given: Mat3, tolerance: number): Mat3 {
  // Rounding keeps fractions such as 1/2 exact.
  const between = (from: Mat3, to: Mat3): Mat3 => {
    const rows = matrixProduct(from, inverse(to));
    return mat3((i, j) => (isWhole(rows[i]) ? Math.round(rows[i][j]) : rows[i][j]));
  };
  const inCell = between(reciprocal, reciprocalLattice(cell));
  const toGiven = between(reciprocalLattice(cell), reciprocalLattice(given));
  const distance = (m: Mat3): number => m.flat().reduce((sum, x, at) => sum + (x - +(at % 4 === 0)) ** 2, 0);
  return latticeGroup(cell, tolerance)
    .map(({ rotation }) => matrixProduct(inCell, matrixProduct(rotation, toGiven)))
    .reduce((best, image) => (distance(image) < distance(best) ? image : best));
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
  const change = plainestChange(reciprocal, cell, given, tolerance);
  const pointOf = (label: string): { label: string; k: Vec3 } => {
    const k = toCartesian(route.points[label] ?? [0, 0, 0], change);
    return { label, k: vec3((axis) => k[axis] + 0) };
  };
  const segments = (sheet ? SHEET_STOPS[bravais]! : route.stops).split(' | ').flatMap((run) => {
    const stops = run.split(' ').map(pointOf);
    return stops.slice(1).map((to, i) => ({ from: stops[i], to }));
  });
  return { bravais: sheet ? bravais.toLowerCase() : bravais, variant: route.variant, segments };
}
