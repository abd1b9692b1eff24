// Meshes of k-points that keep the symmetry of a crystal's lattice.
import { type Mat3, norm, reciprocalLattice, type Structure, type Vec3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { latticeGroup } from './lattice-group.js';
import { reciprocalRotation } from './operation.js';

/** Lengths that differ by this share are equal but for the digits that were typed. */
const ROUNDING = 1e-3;

/** The smallest mesh with steps of at most `spacing` that every rotation of the lattice takes to itself. */
export function symmetricMesh(
  lattice: Mat3,
  spacing: number,
  isOpen: (axis: number) => boolean = () => false,
): Vec3 {
  const lengths = reciprocalLattice(lattice).map(norm);
  const least = vec3((axis) => (isOpen(axis) ? 1 : Math.ceil(((1 - ROUNDING) * lengths[axis]) / spacing)));
  const [firsts, seconds, thirds] = least.map((count, axis) =>
    isOpen(axis) ? [1] : Array.from({ length: Math.max(...least) - count + 1 }, (_, i) => count + i),
  );
  const turns = latticeGroup(lattice, ROUNDING).map(reciprocalRotation);
  const isKept = (mesh: Vec3) =>
    turns.every((turn) => turn.every((row, i) => row.every((x, j) => (x * mesh[i]) % mesh[j] === 0)));
  const meshes = firsts.flatMap((a) => seconds.flatMap((b) => thirds.map((c): Vec3 => [a, b, c])));
  // A slab's lattice may have rotations that turn its normal, and the slab has none of those.
  return meshes.sort((a, b) => meshSize(a) - meshSize(b)).find(isKept) ?? least;
}

/** Whether an axis crosses a gap of `least` Å or more between planes of atoms. */
export function hasVacuum({ lattice, atoms }: Structure, axis: number, least: number): boolean {
  const heights = atoms
    .map(({ position }) => position[axis] - Math.floor(position[axis]))
    .sort((a, b) => a - b);
  const widest = Math.max(...heights.map((height, at) => height - (heights[at - 1] ?? heights.at(-1)! - 1)));
  return (2 * Math.PI * widest) / norm(reciprocalLattice(lattice)[axis]) >= (1 - ROUNDING) * least;
}
