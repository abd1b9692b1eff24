// Which spins each grid point depends on. Points with the same spins share one least-squares matrix.
import { dot, InputError, norm, reciprocalLattice, toCartesian, type Vec3, vec3 } from '@hall/core';
import { meshSize, minus, plus, rounded, scaled } from '@hall/core/math';
import type { MagneticCrystal, Reach, SiteImage } from '../../types.js';
import { cellsBetween, indicesOf, showCounts, wrappedIndex } from '../cells.js';

/** Images of one site that share a coupling equally. There are several only where they tie as the nearest. */
export type TiedImages = readonly SiteImage[];

export interface PointGroup {
  readonly slots: readonly TiedImages[];
  /** The nearest of all images of all sites. */
  readonly nearest: readonly SiteImage[];
  /** Ascending. */
  readonly points: number[];
}

interface Translation {
  readonly cell: Vec3;
  readonly vector: Vec3;
  readonly length: number;
}

type NearImage = SiteImage & { readonly distance: number };

/** Distances that differ by less, in Å, are equal. */
const TIE = 1e-4;

/** The lattice vectors up to `length` at least, the shortest first. */
function translations({ lattice, dimensions }: MagneticCrystal, length: number): Translation[] {
  const rows = reciprocalLattice(lattice);
  const reach = vec3((axis) =>
    axis < dimensions ? Math.ceil((length * norm(rows[axis])) / (2 * Math.PI)) : 0,
  );
  return cellsBetween(scaled(reach, -1), reach)
    .map((cell) => ({ cell, vector: toCartesian(cell, lattice) }))
    .map((step) => ({ ...step, length: norm(step.vector) }))
    .sort((a, b) => a.length - b.length);
}

/** Finds the images of a site that are nearest to a reduced place, and those within `range` of it. */
function imageFinder(crystal: MagneticCrystal, range: number): (place: Vec3, site: number) => NearImage[] {
  const { lattice, dimensions, sites } = crystal;
  const steps = translations(crystal, range + norm(lattice[0]) + norm(lattice[1]) + norm(lattice[2]));
  return (place, site) => {
    const apart = minus(place, sites[site]);
    const home = rounded(apart);
    const offset = toCartesian(minus(apart, home), lattice);
    const first = norm(offset);
    const images: NearImage[] = [];
    let least = first;
    for (const { cell, vector, length } of steps) {
      const limit = Math.max(least, range) + TIE;
      if (length > first + limit) break;
      const distance = Math.sqrt(Math.abs(first ** 2 + length ** 2 - 2 * dot(offset, vector)));
      if (distance > limit) continue;
      least = Math.min(least, distance);
      // A sheet has one layer of cells, though its grid wraps around.
      images.push({
        site,
        cell: vec3((axis) => (axis < dimensions ? home[axis] + cell[axis] : 0)),
        distance,
      });
    }
    return images
      .filter(({ distance }) => distance <= Math.max(least, range) + TIE)
      .sort(({ cell: a }, { cell: b }) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
  };
}

export const imageKey = ({ site, cell }: SiteImage): string => `${site}@${cell[0]},${cell[1]},${cell[2]}`;

export function groupPoints(crystal: MagneticCrystal, grid: Vec3, neighbours?: Reach): PointGroup[] {
  const range = neighbours && 'distance' in neighbours ? neighbours.distance : -Infinity;
  const cells: Vec3 = neighbours && 'cells' in neighbours ? neighbours.cells : [0, 0, 0];
  const shifts = cellsBetween(scaled(cells, -1), cells);
  const imagesNear = imageFinder(crystal, Math.max(range, 0));
  const shifted = (slot: TiedImages) =>
    shifts.map((by) => slot.map(({ site, cell }) => ({ site, cell: plus(cell, by) })));

  const groups = new Map<string, PointGroup>();
  for (let point = 0; point < meshSize(grid); point++) {
    const indices = indicesOf(point, grid);
    const place = vec3((axis) => indices[axis] / grid[axis]);
    const slots: NearImage[][] = [];
    let least = Infinity;
    for (let site = 0; site < crystal.sites.length; site++) {
      const images = imagesNear(place, site);
      if (images[0].distance > range + TIE) slots.push(images);
      else for (const image of images) slots.push([image]);
      for (const { distance } of images) least = Math.min(least, distance);
    }
    const isNearest = ({ distance }: NearImage) => distance <= least + TIE;
    let key = '';
    for (const slot of slots) {
      for (const image of slot) key += imageKey(image) + (isNearest(image) ? '*' : ' ');
      key += ';';
    }
    if (!groups.has(key)) {
      const nearest = slots
        .flat()
        .filter(isNearest)
        .map(({ site, cell }) => ({ site, cell }));
      groups.set(key, { slots: slots.flatMap(shifted), nearest, points: [] });
    }
    groups.get(key)!.points.push(point);
  }
  return [...groups.values()];
}

/** Refuses couplings that no run can tell apart, because their spins are one atom of the periodic cell. */
export function refuseSharedAtoms(
  groups: readonly PointGroup[],
  supercells: readonly Vec3[],
  crystal: MagneticCrystal,
): void {
  const kinds = [...new Map(supercells.map((counts) => [showCounts(counts), counts]))];
  const atomsOf = (slot: TiedImages) =>
    `${slot[0].site}:${kinds.map(([, counts]) => slot.map(({ cell }) => wrappedIndex(cell, counts)).sort()).join(';')}`;
  if (groups.every(({ slots }) => new Set(slots.map(atomsOf)).size === slots.length)) return;
  const repeat = translations(crystal, Math.max(...supercells.flat()) * norm(crystal.lattice[0])).find(
    ({ cell, length }) => length > 0 && kinds.every(([, counts]) => wrappedIndex(cell, counts) === 0),
  );
  const safe = repeat
    ? `, or a distance of at most ${(Math.ceil(repeat.length * 50 - 1.1) / 100).toFixed(2)} Å`
    : '';
  throw new InputError(
    `two neighbours of a grid point are the same atom in runs of ${kinds.map(([name]) => name).join(' and ')} cells`,
    `Use runs in a larger supercell, fewer neighbour cells${safe}.`,
  );
}
