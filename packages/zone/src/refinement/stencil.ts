import { mat3, norm, reciprocalLattice, toCartesian, vec3, type Mat3, type Vec3 } from '@hall/core';
import { cellsWithin } from '@hall/core/internal';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { groupOf } from '../block.js';
import type { MeshSymmetry } from '../estimate.js';

/**
 * How a point hands its weight to the mesh of half the spacing: an equal share to each group of that mesh,
 * divided among the group's nearest points. Unlike a box, this keeps every symmetry of the lattice.
 */
export interface Stencil {
  readonly steps: readonly { readonly step: Vec3; readonly share: number }[];
  /** The root mean square length of a step on the starting mesh, in 1/Å. */
  readonly spacing: number;
}

export function makeStencil(lattice: Mat3, { mesh, actions }: MeshSymmetry): Stencil {
  const reciprocal = reciprocalLattice(lattice);
  // An axis with one point is made so long that no short step takes it.
  const basis = mat3((i, j) => reciprocal[i][j] * (mesh[i] === 1 ? 1e4 : 1 / mesh[i]));
  const short = shortestBasis(basis);
  const length = (step: Vec3) => norm(toCartesian(step, basis));
  const candidates = cellsWithin(2)
    .map((cell) => toCartesian(cell, short))
    .filter((step) => step.every((count, axis) => count === 0 || mesh[axis] > 1))
    .sort((a, b) => length(a) - length(b));

  const nearest = new Map<number, Map<string, Vec3>>();
  for (const step of candidates) {
    if (nearest.has(groupOf(step))) continue;
    const ties = candidates.filter(
      (other) => groupOf(other) === groupOf(step) && length(other) <= length(step) * (1 + 1e-9),
    );
    for (const tie of ties) {
      for (const action of actions) {
        const image = vec3(
          (i) => action[3 * i] * tie[0] + action[3 * i + 1] * tie[1] + action[3 * i + 2] * tie[2] + 0,
        );
        nearest.set(groupOf(image), (nearest.get(groupOf(image)) ?? new Map()).set(image.join(), image));
      }
    }
  }
  const steps = [...nearest.values()].flatMap((group) =>
    [...group.values()].map((step) => ({ step, share: 1 / (nearest.size * group.size) })),
  );
  return {
    steps,
    spacing: Math.sqrt(steps.reduce((sum, { step, share }) => sum + share * length(step) ** 2, 0)),
  };
}
