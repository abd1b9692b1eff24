import { mat3, type Mat3, norm, reciprocalLattice, toCartesian, vec3, type Vec3 } from '@hall/core';
import { cellsWithin } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { groupOf } from '../block.js';
import type { MeshCell } from '../integrand.js';

/**
 * How a point hands its weight to the mesh of half the spacing: an equal share to each group of that mesh,
 * divided among the group's nearest points. Unlike a box, this keeps every symmetry of the lattice.
 */
export interface Stencil {
  readonly steps: readonly { readonly step: Vec3; readonly share: number }[];
  /** The root mean square length of a step on the starting mesh, in 1/Å. */
  readonly spacing: number;
  /** Those of a cell of the starting mesh. */
  readonly cellSteps: MeshCell['steps'];
}

/** The rows s_i with Σ_i s_i s_iᵀ = `moment`, by Cholesky's method with the largest pivot first. */
function factorise(moment: Mat3): Mat3 {
  const least = 1e-12 * (moment[0][0] + moment[1][1] + moment[2][2]);
  let rest = moment;
  const rows = [0, 1, 2].map(() => {
    const pivot = [0, 1, 2].reduce((best, a) => (rest[a][a] > rest[best][best] ? a : best));
    const row = vec3((a) =>
      rest[pivot][pivot] > least ? rest[pivot][a] / Math.sqrt(rest[pivot][pivot]) : 0,
    );
    rest = mat3((a, b) => rest[a][b] - row[a] * row[b]);
    return row;
  });
  return mat3((i, a) => rows[i][a]);
}

export function makeStencil(lattice: Mat3, mesh: Vec3, actions: readonly (readonly number[])[]): Stencil {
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
  const vectors = steps.map(({ step }) => toCartesian(step, basis));
  // Half of the groups take a step along each axis.
  const moment = mat3((a, b) => 2 * vectors.reduce((sum, q, i) => sum + steps[i].share * q[a] * q[b], 0));
  return {
    steps,
    cellSteps: factorise(moment),
    spacing: Math.sqrt(steps.reduce((sum, { step, share }) => sum + share * length(step) ** 2, 0)),
  };
}
