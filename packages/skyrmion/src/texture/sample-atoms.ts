// The spins of an atomistic simulation, taken atom for atom.
import {
  cross,
  DEGREE,
  determinant,
  InputError,
  inverse,
  type Mat3,
  norm,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { minus, modulo, plus, scaled, type Tiling, vectorAt } from '@hall/core/math';
import { angleBetween, cellGeometry, type MagneticCell, nearestCell, shown, siteSpacing } from './cell.js';
import { RELAXED_PERIOD_TOLERANCE, SIZE_TOLERANCE } from './sample-grid.js';
import type { SpinFunction } from './source.js';
import type { OrderedMesh, PointMesh, SampledPattern } from './types.js';

/** How far a point may lie from its atom, as a fraction of the least distance between spins. */
const MATCH = 0.2;

/** The index copy × sites + site of each point, up to the first that is on no atom. */
function assign(cell: MagneticCell, tiling: Tiling, points: Vec3[], shift: Vec3): number[] {
  const { sites, lattice } = cell;
  const reach = MATCH * siteSpacing(cell);
  const slots: number[] = [];
  for (const point of points) {
    const offsets = sites.map((site) => minus(plus(point, shift), site));
    const cells = offsets.map((offset) => nearestCell(cell, offset));
    const site = offsets.findIndex(
      (offset, s) => norm(toCartesian(minus(offset, cells[s]), lattice)) < reach,
    );
    if (site < 0) break;
    slots.push(tiling.locate(cells[site]).copy * sites.length + site);
  }
  return slots;
}

function stretching(cell: MagneticCell, { box }: PointMesh): (position: Vec3) => Vec3 {
  if (!box) {
    throw new InputError(
      'a list of points has no box to stretch',
      'Give its positions at true size, with their unit.',
    );
  }
  if (determinant(box) * determinant(cellGeometry(cell).vectors) < 0) {
    throw new InputError(
      'stretching would mirror the texture, since the box and the magnetic cell are of opposite hands',
      'Swap the first two vectors of the cell.',
    );
  }
  const toBox = inverse(box);
  return (position) => toCartesian(toCartesian(position, toBox), cell.matrix);
}

/** Points in too large a unit can all lie on sites, far apart, and fill the cell in a scrambled order. */
function checkSpacing({ lattice, dimensions }: MagneticCell, points: readonly Vec3[]): void {
  const nearest = points
    .slice(1)
    .reduce((least, point) => Math.min(least, norm(toCartesian(minus(point, points[0]), lattice))), Infinity);
  const longest = Math.max(...lattice.slice(0, dimensions).map(norm));
  if (points.length === 1 || nearest <= (1 + 2 * MATCH) * longest) return;
  throw new InputError(
    `the points lie ${shown([nearest])} Å apart, but the crystal repeats after ${shown([longest])} Å`,
    'Check the "meshunit" of the file, and use the lattice of the simulation.',
  );
}

export function samplePoints(
  cell: MagneticCell,
  tiling: Tiling,
  pattern: SampledPattern,
  mesh: PointMesh,
): SpinFunction {
  const { values } = pattern.samples;
  const toLattice = inverse(cell.lattice);
  const reduce = pattern.fit === 'stretch' ? stretching(cell, mesh) : (r: Vec3) => toCartesian(r, toLattice);
  const points = Array.from({ length: values.length / 3 }, (_, i) => reduce(vectorAt(mesh.positions, i)));
  // The origins may differ, so the first point is also tried on each site, the nearest first.
  const length = (shift: Vec3) => norm(toCartesian(shift, cell.lattice));
  const moves = cell.sites
    .map((site) => minus(site, points[0]))
    .map((move) => minus(move, nearestCell(cell, move)));
  const shifts = [[0, 0, 0] as const, ...moves.sort((a, b) => length(a) - length(b))];
  let slots: number[] = [];
  for (const shift of shifts) {
    if (slots.length === points.length) break;
    const tried = assign(cell, tiling, points, shift);
    if (tried.length > slots.length) slots = tried;
  }
  if (slots.length < points.length) {
    throw new InputError(
      `point ${slots.length + 1}, at (${shown(vectorAt(mesh.positions, slots.length))}) Å, is on no magnetic site`,
      `Use the lattice and the sites of the simulation${mesh.box ? ', or "fit": "stretch" if only their size differs' : ''}.`,
    );
  }
  checkSpacing(cell, points);
  const spins = new Map<number, Vec3>();
  slots.forEach((slot, point) => {
    const spin = vectorAt(values, point);
    if (!spins.has(slot) || norm(spin) === 0) spins.set(slot, spin);
    const angle = angleBetween(spin, spins.get(slot)!);
    if (angle <= RELAXED_PERIOD_TOLERANCE) return;
    throw new InputError(
      `the texture is not periodic in the magnetic cell: point ${point + 1} differs from its image by ${(angle / DEGREE).toFixed(0)}°`,
      'Choose a cell as large as the simulation.',
    );
  });
  const atoms = tiling.copies.length * cell.sites.length;
  if (spins.size < atoms) {
    throw new InputError(
      `the points cover ${spins.size} of the ${atoms} sites of the magnetic cell`,
      'Choose a cell as large as the simulation.',
    );
  }
  return (_, atom) => spins.get(tiling.locate(atom.cell).copy * cell.sites.length + atom.site)!;
}

/** Whether the crystal's atoms have the bounds of the simulation's, which alone tell a 60° lattice from a 120° one. */
function hasBounds(
  { lattice, sites, matrix }: MagneticCell,
  bounds: readonly Vec3[],
  anySize: boolean,
): boolean {
  const corners = Array.from({ length: 8 }, (_, bits) => vec3((i) => ((bits >> i) & 1) * (matrix[i][i] - 1)));
  const atoms = corners.flatMap((corner) => sites.map((site) => toCartesian(plus(corner, site), lattice)));
  const own = [Math.min, Math.max].map((end) => vec3((axis) => end(...atoms.map((atom) => atom[axis]))));
  const size = norm(minus(own[1], own[0]));
  const factor = anySize ? size / norm(minus(bounds[1], bounds[0])) || 1 : 1;
  // Either the origins agree, or the simulation's is on its first atom.
  return [[0, 0, 0] as const, atoms[0]].some((origin) =>
    own.every(
      (end, i) => norm(minus(minus(end, origin), scaled(bounds[i], factor))) <= SIZE_TOLERANCE * size,
    ),
  );
}

export function sampleInOrder(
  cell: MagneticCell,
  { samples, fit }: SampledPattern,
  mesh: OrderedMesh,
): SpinFunction {
  const { nodes, bounds } = mesh;
  const sites = cell.sites.length;
  const counts: Vec3 = [nodes[0] / sites, nodes[1], nodes[2]];
  const isDiagonal = (matrix: Mat3) =>
    matrix.every((row, i) => row.every((n, j) => n === (i === j ? counts[i] : 0)));
  if (!isDiagonal(cell.matrix)) {
    throw new InputError(
      `the ${nodes.join(' × ')} atoms of the simulation do not fit the magnetic cell`,
      Number.isInteger(counts[0])
        ? `Give the cell [${counts.join(', ')}].`
        : 'Use the sites of the simulation.',
    );
  }
  if (bounds && !hasBounds(cell, bounds, fit === 'stretch')) {
    throw new InputError(
      `the simulation's atoms lie from (${shown(bounds[0])}) to (${shown(bounds[1])}) Å, and the crystal's do not`,
      hasBounds(cell, bounds, true)
        ? 'Use the lattice vectors of the simulation, or give "fit": "stretch", since only their size differs.'
        : 'Use the lattice vectors of the simulation: others would shear, turn or mirror the texture.',
    );
  }
  if (cross(cell.lattice[0], cell.lattice[1])[2] < 0) {
    throw new InputError(
      'the first two lattice vectors run clockwise, and atoms without positions would be mirrored unless those of the simulation do too',
      'Swap the two vectors, or give the spins as a "list".',
    );
  }
  return (_, { cell: index, site }) => {
    const [i, j, l] = index.map((n, axis) => modulo(n, counts[axis]));
    return vectorAt(samples.values, site + sites * (i + counts[0] * (j + counts[1] * l)));
  };
}
