// Lays the grids of all runs on one mesh of the primitive cell.
import { InputError, norm, toCartesian, toReduced, type Vec3, vec3 } from '@hall/core';
import { isWhole, minus, plus, rounded, scaled } from '@hall/core/math';
import type { MagneticCrystal } from '../../types.js';
import { cellsOf, indicesOf, showCounts, wrappedIndex } from '../cells.js';
import type { ScalarGrid } from '../types.js';

/** Cube files round each step, and so each lattice vector by up to about this fraction. */
const CELL_TOLERANCE = 3e-4;
/** In Å. */
const ATOM_TOLERANCE = 0.02;

/** How a file divides the crystal. */
export interface Mesh {
  readonly name: string;
  /** Points and copies of the primitive cell along each lattice vector. */
  readonly grid: Vec3;
  readonly supercell: Vec3;
}

export const shapeOf = ({ grid, supercell }: Mesh): Vec3 => vec3((axis) => grid[axis] * supercell[axis]);

function checkAtoms({ name, atoms }: ScalarGrid, { lattice, sites }: MagneticCrystal, supercell: Vec3): void {
  if (atoms.length === 0) return;
  const places = atoms.map((atom) => toReduced(atom, lattice));
  const isAt = (place: Vec3, site: Vec3) => {
    const apart = minus(place, site);
    const wrapped = vec3((axis) => apart[axis] - supercell[axis] * Math.round(apart[axis] / supercell[axis]));
    return norm(toCartesian(wrapped, lattice)) < ATOM_TOLERANCE;
  };
  const cells = cellsOf(supercell);
  const empty = sites.find((site) =>
    cells.some((cell) => !places.some((place) => isAt(place, plus(site, cell)))),
  );
  if (!empty) return;
  throw new InputError(
    `no atom lies on the magnetic site (${empty.map((x) => x.toFixed(4)).join(', ')})`,
    'Give the reduced coordinates that the run used.',
    { file: name },
  );
}

/** Refuses a file that is no diagonal supercell of the crystal, or has other points than `like`. */
export function meshOf(file: ScalarGrid, crystal: MagneticCrystal, like?: Mesh): Mesh {
  const { name, lattice, shape } = file;
  const supercell = vec3((axis) => Math.round(norm(lattice[axis]) / norm(crystal.lattice[axis])));
  const misfit = (row: Vec3, axis: number) =>
    norm(minus(row, scaled(crystal.lattice[axis], supercell[axis]))) > CELL_TOLERANCE * norm(row);
  if (lattice.some(misfit) || (crystal.dimensions === 2 && supercell[2] !== 1)) {
    const rows = lattice.map((row) => `(${row.map((x) => x.toFixed(3)).join(', ')})`).join(', ');
    throw new InputError(
      `the cell ${rows} Å is no diagonal supercell of the crystal${like ? `, as that of ${like.name} is` : ''}`,
      'Use the same lattice vectors, or whole multiples of them, in every run.',
      { file: name },
    );
  }
  const grid = vec3((axis) => shape[axis] / supercell[axis]);
  if (like ? grid.some((size, axis) => size !== like.grid[axis]) : !isWhole(grid)) {
    throw new InputError(
      `the grid has ${showCounts(grid)} points per primitive cell${like ? `, but ${like.name} has ${showCounts(like.grid)}` : ''}`,
      'Set nr1, nr2 and nr3 in proportion to the cell in every run.',
      { file: name },
    );
  }
  checkAtoms(file, crystal, supercell);
  return { name, grid, supercell };
}

/** The values of a file that must have just this mesh, with the first one at the origin. */
export function valuesOn(mesh: Mesh, file: ScalarGrid, crystal: MagneticCrystal): Float64Array {
  const { supercell } = meshOf(file, crystal, mesh);
  const { name, origin, shape, values } = file;
  if (supercell.some((copies, axis) => copies !== mesh.supercell[axis])) {
    throw new InputError(
      `the file holds ${showCounts(supercell)} cells, but ${mesh.name} holds ${showCounts(mesh.supercell)}`,
      'Take all files of a run from that run.',
      { file: name },
    );
  }
  const reduced = toReduced(origin, crystal.lattice);
  const steps = vec3((axis) => reduced[axis] * mesh.grid[axis]);
  if (!isWhole(steps, 0.02)) {
    throw new InputError(
      "the crystal's origin lies between the points of the grid",
      "Write the DFT program's own grid, without interpolation.",
      { file: name },
    );
  }
  const shift = rounded(steps);
  if (norm(shift) === 0) return values;
  return values.map((_, index) => values[wrappedIndex(minus(indicesOf(index, shape), shift), shape)]);
}
