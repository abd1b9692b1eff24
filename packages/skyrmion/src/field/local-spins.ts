// [Chen] Eq. 7: a local spin is the integral of the magnetisation over a sphere around its atom.
import {
  BOHR,
  determinant,
  InputError,
  norm,
  reciprocalLattice,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { meshSize, pairsWithin, plus } from '@hall/core/math';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import { checkCrystal } from '../texture/cell.js';
import type { MagneticCrystal } from '../types.js';
import { cellsBetween, cellsOf, wrappedIndex } from './cells.js';
import { type Mesh, meshOf, shapeOf, valuesOn } from './grid/mesh.js';
import { loadGrid } from './grid/read.js';
import type { GridInput, ScalarGrid } from './types.js';

export const LOCAL_SPIN_OPTIONS = z.strictObject({
  radius: option.number('the radius of the spheres of the local spins (default: 0.45 of the shortest bond)', {
    above: 0,
    unit: 'Å',
  }),
  signal: TASK_CONTROL.signal,
});

export type LocalSpinOptions = z.input<typeof LOCAL_SPIN_OPTIONS>;

export interface LocalSpins {
  /** The copies of the primitive cell in the run, with the first index fastest. */
  readonly cells: readonly Vec3[];
  /** `moments[cell][site]`, in μB. */
  readonly moments: readonly (readonly Vec3[])[];
  /** In Å. */
  readonly radius: number;
}

/** The middle of the shell in which pw.x's own weight falls from one to zero. */
const RADIUS_PER_BOND = 0.45;
/** Nearer than this, in Å, an atom is the site itself. */
const SAME_ATOM = 0.1;

/** The shortest distance from a site to another of the reduced `places`, which begin with the sites, or to an image. */
function shortestBond({ lattice, sites }: MagneticCrystal, places: readonly Vec3[]): number {
  const reach = 1.001 * Math.min(...lattice.map(norm));
  let shortest = Infinity;
  for (const { from, distance } of pairsWithin({ lattice, positions: places }, reach))
    if (from < sites.length && distance > SAME_ATOM) shortest = Math.min(shortest, distance);
  return shortest;
}

function chooseRadius(crystal: MagneticCrystal, { atoms }: ScalarGrid, radius?: number): number {
  const { lattice, sites } = crystal;
  if (radius === undefined)
    return (
      RADIUS_PER_BOND * shortestBond(crystal, [...sites, ...atoms.map((atom) => toReduced(atom, lattice))])
    );
  const most = shortestBond(crystal, sites) / 2;
  if (radius > 0 && radius <= most + 1e-9) return radius;
  throw new InputError(
    `the radius cannot be ${radius}`,
    `Give a positive one in Å. The spheres of the sites overlap beyond ${most.toFixed(3)} Å.`,
  );
}

/** The indices of the grid points within `radius` of a site of the home cell. */
function sphere(site: Vec3, radius: number, { lattice }: MagneticCrystal, { grid }: Mesh): Vec3[] {
  const reach = reciprocalLattice(lattice).map((row) => (radius * norm(row)) / (2 * Math.PI));
  const low = vec3((axis) => Math.floor((site[axis] - reach[axis]) * grid[axis]));
  const high = vec3((axis) => Math.ceil((site[axis] + reach[axis]) * grid[axis]));
  const offset = (point: Vec3) => vec3((axis) => point[axis] / grid[axis] - site[axis]);
  // The margin keeps a shell of equivalent points together.
  return cellsBetween(low, high).filter((point) => norm(toCartesian(offset(point), lattice)) < radius + 1e-5);
}

export function checkComponents(components: readonly GridInput[], what: string): void {
  if (components?.length !== 3)
    throw new InputError(`the ${what} is not three grids`, 'Give its x, y and z components.');
}

/** `like` is a mesh whose spacing the files must share. */
export async function integrateSpins(
  magnetization: readonly GridInput[],
  crystal: MagneticCrystal,
  options: LocalSpinOptions,
  like?: Mesh,
): Promise<LocalSpins & { readonly mesh: Mesh }> {
  checkComponents(magnetization, 'magnetization');
  const files: ScalarGrid[] = [];
  for (const input of magnetization) files.push(await loadGrid(input, options.signal));
  const mesh = meshOf(files[0], crystal, like);
  const density = files.map((file) => valuesOn(mesh, file, crystal));
  const radius = chooseRadius(crystal, files[0], options.radius);
  const spheres = crystal.sites.map((site) => sphere(site, radius, crystal, mesh));
  const volume = Math.abs(determinant(crystal.lattice)) / BOHR ** 3 / meshSize(mesh.grid);
  const shape = shapeOf(mesh);
  const cells = cellsOf(mesh.supercell);
  const moments = cells.map((cell) => {
    const corner = vec3((axis) => cell[axis] * mesh.grid[axis]);
    return spheres.map((points) => {
      const indices = points.map((point) => wrappedIndex(plus(point, corner), shape));
      return vec3((axis) => volume * indices.reduce((sum, index) => sum + density[axis][index], 0));
    });
  });
  return { cells, moments, radius, mesh };
}

/** The local spins of one run, from the x, y and z components of its spin density in μB/bohr³. */
export async function localSpins(
  magnetization: readonly GridInput[],
  crystal: MagneticCrystal,
  options: LocalSpinOptions = {},
): Promise<LocalSpins> {
  parseOptions(LOCAL_SPIN_OPTIONS, options);
  checkCrystal(crystal);
  const { cells, moments, radius } = await integrateSpins(magnetization, crystal, options);
  return { cells, moments, radius };
}
