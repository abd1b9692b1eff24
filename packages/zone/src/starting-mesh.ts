import { norm, reciprocalLattice, vec3, type Mat3, type Vec3 } from '@hall/core';
import { reciprocalRotation, type PointOperation } from '@hall/symmetry/point-groups';

/**
 * An even mesh of about `points` points, as evenly spaced as the group allows. The `flat` axes, along which
 * nothing varies, get one point.
 */
export function startingMesh(
  lattice: Mat3,
  points: number,
  flat: readonly number[] = [],
  group: readonly PointOperation[] = [],
): Vec3 {
  const axes = [0, 1, 2].filter((axis) => !flat.includes(axis));
  const lengths = reciprocalLattice(lattice).map(norm);
  // Axes that an operation mixes need equal counts. Two passes carry that along any chain of three.
  for (const action of [...group, ...group].map(reciprocalRotation)) {
    for (const i of axes) {
      for (const j of axes)
        if (action[i][j] !== 0) lengths[i] = lengths[j] = Math.max(lengths[i], lengths[j]);
    }
  }
  const spacing = (axes.reduce((product, axis) => product * lengths[axis], 1) / points) ** (1 / axes.length);
  return vec3((axis) =>
    flat.includes(axis) ? 1 : 2 * Math.max(2, Math.round(lengths[axis] / spacing / 2 + 1e-6)),
  );
}
