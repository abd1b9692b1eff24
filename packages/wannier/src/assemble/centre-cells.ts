// The cell of a centre is that in which the Hamiltonian has its function. The velocity depends on it, and the
// bands do not.
import {
  type BlochModel,
  dot,
  forEachTerm,
  type Mat3,
  norm,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { cellKey, cellsWithin, HOME, mean, minus, plus, rounded } from '@hall/core/math';
import { nearestCell } from '../cells.js';
import type { Images } from '../files/images.js';
import type { Geometry } from './nearest-images.js';

/** In Å: distances that differ by less may be equal for the centres that made the images. */
const SAME_DISTANCE = 0.05;

/**
 * Moves each centre, relative to the first, to the cell for which the images of `_wsvec.dat` are the nearest ones.
 * `misfit` is then the most, in Å, by which an image is further off than another.
 */
export function cellsFromImages(
  { lattice, centres }: Geometry,
  images: Images,
  mesh: Vec3,
): { centres: Vec3[]; misfit: number } {
  const area = centres.length ** 2;
  const steps = cellsWithin(1);
  const periods = steps.map((step) =>
    toCartesian(
      vec3((axis) => step[axis] * mesh[axis]),
      lattice,
    ),
  );
  const vectors = images.cells.map((cell) => toCartesian(cell, lattice));
  const fits = centres.map((centre, j) => {
    const own = Array.from(
      { length: images.starts.length / area },
      (_, cell) => vectors[images.targets[images.starts[cell * area + j]]],
    );
    const fitOf = (shift: Vec3) => {
      const offset = minus(plus(centre, toCartesian(shift, lattice)), centres[0]);
      let misfit = 0;
      for (const image of own) {
        const d = plus(image, offset);
        let least = 0;
        for (const T of periods) least = Math.min(least, dot(T, T) + 2 * dot(T, d));
        misfit = Math.max(misfit, norm(d) - Math.sqrt(Math.max(0, dot(d, d) + least)));
      }
      return { shift, misfit };
    };
    const unmoved = fitOf(HOME);
    if (unmoved.misfit < SAME_DISTANCE) return unmoved;
    // The images of a pair surround −(τ_j − τ_i).
    const guess = rounded(toReduced(minus(minus(centres[0], centre), mean(own)), lattice));
    return steps
      .map((step) => fitOf(plus(guess, step)))
      .reduce((best, one) => (one.misfit < best.misfit - SAME_DISTANCE ? one : best), unmoved);
  });
  return {
    centres: centres.map((centre, j) => plus(centre, toCartesian(fits[j].shift, lattice))),
    misfit: Math.max(...fits.map(({ misfit }) => misfit)),
  };
}

/** Each centre in the cell of the nearest of `sites`, if that is within `reach` Å and settles the cell. */
export function cellsFromSites(
  { lattice, centres }: Geometry,
  sites: readonly Vec3[],
  reach: number,
): Vec3[] | undefined {
  const moved = centres.map((centre) => {
    const near = sites
      .map((site) => nearestCell(toReduced(minus(site, centre), lattice), lattice))
      .filter(({ distance }) => distance < reach)
      .sort((a, b) => a.distance - b.distance);
    // A function in the middle of a bond may have come from either end.
    const rivals = near.filter(({ distance }) => distance < 1.5 * near[0].distance + SAME_DISTANCE);
    const isSettled = near.length > 0 && rivals.every(({ cell }) => norm(minus(cell, near[0].cell)) === 0);
    return isSettled ? plus(centre, toCartesian(near[0].cell, lattice)) : undefined;
  });
  return moved.every((centre) => centre !== undefined) ? moved : undefined;
}

/** Along an axis with one k-point, puts all centres on one side of the vacuum: a gap twice as wide as any other. */
export function gathered({ lattice, centres }: Geometry, mesh: Vec3): Vec3[] {
  const reduced = centres.map((centre) => toReduced(centre, lattice));
  const middles = mesh.map((count, axis) => {
    if (count > 1) return undefined;
    const heights = reduced.map((x) => x[axis] - Math.floor(x[axis])).sort((a, b) => a - b);
    const [widest, next] = heights
      .map((from, i) => ({ from, width: (heights[i + 1] ?? heights[0] + 1) - from }))
      .sort((a, b) => b.width - a.width);
    if (!next || widest.width < 2 * next.width) return undefined;
    const middle = widest.from + (widest.width + 1) / 2;
    return middle + Math.round(reduced[0][axis] - middle);
  });
  return centres.map((centre, n) => {
    const cell = vec3((axis) => Math.round((middles[axis] ?? reduced[n][axis]) - reduced[n][axis]));
    return plus(centre, toCartesian(cell, lattice));
  });
}

type Hoppings = Pick<BlochModel, 'hamiltonian' | 'centres'>;

/** The vector from a function to a neighbour in Å, and the squared hopping. */
interface Bond {
  readonly d: Vec3;
  weight: number;
}

/** Whether the bonds would lose over a quarter of their mean square length if they began in another cell. */
function surroundAnotherCell(bonds: readonly Bond[], lattice: Mat3): boolean {
  const sum = (term: (d: Vec3) => number): number =>
    bonds.reduce((total, { d, weight }) => total + weight * term(d), 0);
  const weight = sum(() => 1);
  if (weight < 1e-6) return false;
  const middle = vec3((axis) => sum((d) => d[axis]) / weight);
  const move = toCartesian(nearestCell(toReduced(middle, lattice), lattice).cell, lattice);
  return 2 * dot(move, middle) - dot(move, move) > sum((d) => dot(d, d)) / weight / 4;
}

/** The bonds from each group of functions to all others. Function n belongs to the group of function `first[n]`. */
function bondsOf({ hamiltonian, centres }: Hoppings, lattice: Mat3, first: readonly number[]): Bond[][] {
  const bonds = centres.map(() => new Map<number, Bond>());
  forEachTerm(hamiltonian, (cell, row, column, re, im) => {
    const [i, j] = [first[row], first[column]];
    if (i === j) return;
    const key = cellKey(cell) * centres.length + j;
    let bond = bonds[i].get(key);
    if (!bond) {
      bond = { d: minus(plus(toCartesian(cell, lattice), centres[j]), centres[i]), weight: 0 };
      bonds[i].set(key, bond);
    }
    bond.weight += re * re + im * im;
  });
  return bonds.map((own) => [...own.values()]);
}

/** A function whose hoppings show it in another cell. */
export function strayFunction(model: Hoppings, lattice: Mat3): number | undefined {
  const bonds = bondsOf(model, lattice, [...model.centres.keys()]);
  const stray = bonds.findIndex((own) => surroundAnotherCell(own, lattice));
  return stray < 0 ? undefined : stray;
}

/**
 * The first function of a site whose neighbours surround it in another cell. A model made by hand may well have
 * its strongest bond to a far neighbour, so a site is spared if one bond has over 40% of its squared hoppings.
 */
export function straySite(model: Hoppings, lattice: Mat3): number | undefined {
  const { centres } = model;
  const first = centres.map((centre) => centres.findIndex((one) => norm(minus(one, centre)) < SAME_DISTANCE));
  const stray = bondsOf(model, lattice, first).findIndex((own) => {
    const total = own.reduce((sum, { weight }) => sum + weight, 0);
    return own.every(({ weight }) => weight < 0.4 * total) && surroundAnotherCell(own, lattice);
  });
  return stray < 0 ? undefined : stray;
}
