// Meshes of k-points that keep the symmetry of a crystal's lattice.
import type { DftSystem } from '@hall/cdft';
import { InputError, type Mat3, norm, reciprocalLattice, type Vec3, vec3 } from '@hall/core';
import { isCount, isVec3, meshSize } from '@hall/core/internal';
import { latticeGroup, reciprocalRotation } from '@hall/symmetry/point-groups';

/** The longest steps of the default Wannier mesh in 1/Å, which gives 8³ for Cu and Fe, and of finer ones. */
export const SPACINGS = [0.4, 0.3, 0.225];

/** Lengths that differ by this share are equal but for the digits that were typed. */
const ROUNDING = 1e-3;

/** In Å. A narrower gap between planes of atoms is that of a layered bulk crystal. */
const LEAST_VACUUM = 5;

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

function hasVacuum({ lattice, atoms }: DftSystem, axis: number): boolean {
  const heights = atoms
    .map(({ position }) => position[axis] - Math.floor(position[axis]))
    .sort((a, b) => a - b);
  const widest = Math.max(...heights.map((height, at) => height - (heights[at - 1] ?? heights.at(-1)! - 1)));
  return (2 * Math.PI * widest) / norm(reciprocalLattice(lattice)[axis]) >= (1 - ROUNDING) * LEAST_VACUUM;
}

/** An axis that crosses a vacuum, and has one k-point, keeps one. */
export function wannierMeshOf(system: DftSystem, wanted?: number | Vec3, spacing = SPACINGS[0]): Vec3 {
  const { lattice, kPoints } = system;
  const isOpen = (axis: number) => 'mesh' in kPoints && kPoints.mesh[axis] === 1 && hasVacuum(system, axis);
  if (wanted === undefined) return symmetricMesh(lattice, spacing, isOpen);
  const mesh = typeof wanted === 'object' ? wanted : vec3((axis) => (isOpen(axis) ? 1 : wanted));
  if (isVec3(mesh) && mesh.every(isCount)) return mesh;
  throw new InputError(
    `the Wannier mesh is ${JSON.stringify(wanted)}`,
    'Give one positive whole number, or three.',
  );
}
