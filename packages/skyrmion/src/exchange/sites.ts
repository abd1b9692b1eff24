// Which local spin an orbital belongs to.
import {
  type BlochModel,
  forEachTerm,
  InputError,
  norm,
  type RealSpaceOperator,
  toCartesian,
  toReduced,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellKey, cellsWithin, HOME, isVec3, minus, plus, rounded } from '@hall/core/math';
import type { MagneticCrystal, SiteImage } from '../types.js';
import type { OrbitalImage, SiteCoupling } from './types.js';

/** In Å: centres this close are those of one atom, and sites this much further than the nearest are as near. */
const [ATOM_RADIUS, TIE] = [0.8, 0.05];

/** In a model with a small lattice constant, an atom is no larger than this share of it. */
const ATOM_SHARE = 0.25;

/** An atom is magnetic if its splitting is at least this share of the largest. */
const MAGNETIC_SHARE = 0.25;

/** The images of all sites that are nearest to a Cartesian point. */
export function nearestSites({ lattice, dimensions, sites }: MagneticCrystal, point: Vec3): SiteImage[] {
  const steps = cellsWithin(2).filter((step) => dimensions === 3 || step[2] === 0);
  const candidates = sites.flatMap((position, site) => {
    const offset = minus(toReduced(point, lattice), position);
    const guess = rounded(offset);
    // The normal of a slab's cell is periodic for its geometry, though nothing hops along it.
    const height = dimensions === 2 ? guess[2] : 0;
    return steps.map((step) => {
      const cell = plus(guess, step);
      return {
        site,
        cell: vec3((axis) => cell[axis] - (axis === 2 ? height : 0)),
        distance: norm(toCartesian(minus(offset, cell), lattice)),
      };
    });
  });
  const least = Math.min(...candidates.map(({ distance }) => distance));
  return candidates
    .filter(({ distance }) => distance <= least + TIE)
    .map(({ site, cell }) => ({ site, cell }));
}

export function onSiteValues(operator: RealSpaceOperator): number[] {
  const values = Array<number>(operator.size).fill(0);
  forEachTerm(operator, (cell, i, j, re) => i === j && cellKey(cell) === 0 && (values[i] = re));
  return values;
}

/** The atoms, or without any the distinct centres, whose orbitals have a large splitting. */
export function magneticSites(
  model: Pick<BlochModel, 'lattice' | 'dimensions' | 'atoms'>,
  centres: readonly Vec3[],
  splitting: readonly number[],
): Vec3[] {
  const places = model.atoms?.map(({ position }) => position) ?? [];
  const distance = (centre: Vec3, { site, cell }: SiteImage) =>
    norm(minus(centre, toCartesian(plus(places[site], cell), model.lattice)));
  const radius = Math.min(
    ATOM_RADIUS,
    ...model.lattice.slice(0, model.dimensions).map((row) => ATOM_SHARE * norm(row)),
  );
  const owners = centres.map((centre) => {
    const [nearest] = places.length > 0 ? nearestSites({ ...model, sites: places }, centre) : [];
    const isOwned = nearest && (model.atoms?.length || distance(centre, nearest) < radius);
    return isOwned ? nearest.site : places.push(toReduced(centre, model.lattice)) - 1;
  });
  const sizes = places.map((_, site) =>
    Math.max(0, ...splitting.filter((_, i) => owners[i] === site).map(Math.abs)),
  );
  return places.filter((_, site) => sizes[site] >= MAGNETIC_SHARE * Math.max(...sizes));
}

export function checkSites(sites: readonly Vec3[]): readonly Vec3[] {
  if (Array.isArray(sites) && sites.length > 0 && sites.every(isVec3)) return sites;
  throw new InputError(
    'the magnetic sites are not usable',
    'Give a list of reduced positions, three numbers each.',
  );
}

/** Δ_ij (s_i + s_j)/2 · σ, where s_i is the spin of the site nearest to orbital i, or the mean of several as near. */
export function splittingCouplings(
  crystal: MagneticCrystal,
  centres: readonly Vec3[],
  splitting: RealSpaceOperator,
  axis?: number,
): SiteCoupling[] {
  const owners = centres.map((centre) => nearestSites(crystal, centre));
  const idle = crystal.sites.findIndex((_, site) => !owners.flat().some((image) => image.site === site));
  if (idle >= 0) {
    throw new InputError(
      `no orbital is nearest to site ${idle + 1}, so its spin would count in the texture and act on nothing`,
      'Give "sites" in reduced coordinates, and only those of magnetic atoms with orbitals.',
    );
  }
  return crystal.sites.map((_, site) => {
    const orbitals: OrbitalImage[] = [];
    const indices = new Map<string, number>();
    const indexOf = (orbital: number, cell: Vec3) => {
      const key = `${orbital} ${cellKey(cell)}`;
      if (!indices.has(key)) indices.set(key, orbitals.push({ orbital, cell }) - 1);
      return indices.get(key)!;
    };
    // Each term comes in with the spin on its left, and its Hermitian partner has that spin on its right.
    const terms: [number, number, number, number][] = [];
    forEachTerm(splitting, (cell, i, j, re, im) => {
      for (const owner of owners[i].filter((image) => image.site === site)) {
        const [row, column] = [indexOf(i, minus(HOME, owner.cell)), indexOf(j, minus(cell, owner.cell))];
        const share = (row === column ? 1 : 0.5) / owners[i].length;
        terms.push([
          Math.min(row, column),
          Math.max(row, column),
          share * re,
          Math.sign(column - row) * share * im,
        ]);
      }
    });
    const sums = new Map<number, [number, number]>();
    for (const [row, column, re, im] of terms) {
      const [x, y] = sums.get(row * orbitals.length + column) ?? [0, 0];
      sums.set(row * orbitals.length + column, [x + re, y + im]);
    }
    const parts = [
      { factor: { kind: 'isotropic' } as const, values: Float64Array.from([...sums.values()].flat()) },
    ];
    return {
      site,
      ...(axis !== undefined && { axis }),
      orbitals,
      elements: Uint32Array.from(sums.keys()),
      parts,
    };
  });
}
