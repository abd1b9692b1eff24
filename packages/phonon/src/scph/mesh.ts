// Γ-centred meshes of q′, reduced by time reversal and by rotations.
import { dot, type Mat3, reciprocalLattice, toCartesian, toReduced, vec3, type Vec3 } from '@hall/core';
import { cellsWithin, meshSize, minus, modulo, rounded, unitMatrix } from '@hall/core/math';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { TIE } from '../dynamics/folding.js';
import { commensuratePoints } from './supercell.js';

export interface MeshPoint {
  readonly q: Vec3;
  readonly weight: number;
}

/** The smallest mesh that holds every q commensurate with the supercell. */
export function commensurateMesh(supercell: Mat3): Vec3 {
  const points = commensuratePoints(supercell);
  return vec3((axis) => {
    let count = 1;
    while (points.some((q) => Math.abs(count * q[axis] - Math.round(count * q[axis])) > 1e-9)) count++;
    return count;
  });
}

/** One point of each orbit under q → −q and the `rotations` of the lattice, with Γ first. The weights sum to 1. */
export function irreducibleMesh(mesh: Vec3, rotations: readonly Mat3[] = [unitMatrix()]): MeshPoint[] {
  const [, second, third] = mesh;
  const seen = new Uint8Array(meshSize(mesh));
  const points: MeshPoint[] = [];
  for (let index = 0; index < seen.length; index++) {
    if (seen[index]) continue;
    const steps = [Math.floor(index / (second * third)), Math.floor(index / third) % second, index % third];
    const q = vec3((axis) => (steps[axis] - (2 * steps[axis] > mesh[axis] ? mesh[axis] : 0)) / mesh[axis]);
    let count = 0;
    for (const image of rotations.map((rotation) => toCartesian(q, rotation))) {
      for (const sign of [1, -1]) {
        const [x, y, z] = vec3((axis) => modulo(Math.round(sign * image[axis] * mesh[axis]), mesh[axis]));
        const at = (x * second + y) * third + z;
        count += 1 - seen[at];
        seen[at] = 1;
      }
    }
    points.push({ q, weight: count / seen.length });
  }
  return points;
}

/** Each point at its shortest q + G, for Wang's term is not periodic. Equally short ones share the weight. */
export function inFirstZone(points: readonly MeshPoint[], lattice: Mat3): MeshPoint[] {
  const reciprocal = reciprocalLattice(lattice);
  const basis = shortestBasis(reciprocal);
  const shifts = cellsWithin(2).map((step) => toCartesian(step, basis));
  return points.flatMap(({ q, weight }) => {
    const near = minus(q, toCartesian(rounded(toReduced(q, basis)), basis));
    const images = [q, ...shifts.map((shift) => minus(near, shift))].filter(
      (image, at) => at === 0 || minus(image, q).some((step) => Math.abs(step) > 0.5),
    );
    const squares = images.map((image) => toCartesian(image, reciprocal)).map((k) => dot(k, k));
    const least = Math.min(...squares);
    const shortest = images.filter((_, at) => squares[at] <= least * (1 + TIE));
    return shortest.map((image) => ({ q: image, weight: weight / shortest.length }));
  });
}
