// The mesh of the Wannier functions.
import type { DftSystem } from '@hall/cdft';
import { InputError, type Vec3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { hasVacuum, symmetricMesh } from '@hall/symmetry/point-groups';

/** The longest steps of the default Wannier mesh in 1/Å, which gives 8³ for Cu and Fe, and of finer ones. */
export const SPACINGS = [0.4, 0.3, 0.225];

/** The most for which orbitals are computed. It is checked here before any run. */
const MAX_POINTS = 100_000;

/** In Å. A narrower gap between planes of atoms is that of a layered bulk crystal. */
const LEAST_VACUUM = 5;

/** An axis that crosses a vacuum, and has one k-point, keeps one. */
export function wannierMeshOf(system: DftSystem, wanted?: number | Vec3, spacing = SPACINGS[0]): Vec3 {
  const { lattice, kPoints } = system;
  const isOpen = (axis: number) =>
    'mesh' in kPoints && kPoints.mesh[axis] === 1 && hasVacuum(system, axis, LEAST_VACUUM);
  if (wanted === undefined) return symmetricMesh(lattice, spacing, isOpen);
  const mesh = typeof wanted === 'object' ? wanted : vec3((axis) => (isOpen(axis) ? 1 : wanted));
  if (meshSize(mesh) <= MAX_POINTS) return mesh;
  throw new InputError(
    `the Wannier mesh is ${JSON.stringify(wanted)}`,
    `Give one positive whole number, or three, for up to ${MAX_POINTS} points in all.`,
  );
}
