// Force constants from displacements and all their images under symmetry: Φ = −(Σ u uᵀ)⁻¹ Σ u Fᵀ.
import { determinant, dot, inverse, mat3, type Mat3, norm, toCartesian, vec3, type Vec3 } from '@hall/core';
import { mean, minus, plus, scaled } from '@hall/core/math';
import { applyOperation, cartesianRotation, type SpaceOperation } from '@hall/symmetry';
import { largest, product, summed, times } from '../blocks.js';
import type { Displacement, Row } from './force-files.js';
import type { Supercell } from './supercell.js';

const outer = (a: Vec3, b: Vec3): Mat3 => mat3((i, j) => a[i] * b[j]);

/** For each atom of the primitive cell, the images of the displacements that move its first copy. */
export function imagesOfDisplacements(
  supercell: Supercell,
  operations: readonly SpaceOperation[],
  displacements: readonly Displacement[],
): Displacement[][] {
  const { lattice, atoms } = supercell.cell;
  const images = supercell.firsts.map((): Displacement[] => []);
  for (const operation of operations) {
    const imageOf = (atom: number) => supercell.atomAt(applyOperation(operation, atoms[atom].position));
    const rotation = cartesianRotation(operation, lattice);
    const turned = (vector: Vec3) => vec3((axis) => dot(rotation[axis], vector));
    let permutation: number[] | undefined;
    for (const { atom, shift, forces } of displacements) {
      const target = imageOf(atom);
      const owner = supercell.firsts.indexOf(target);
      if (owner < 0) continue;
      permutation ??= atoms.map((_, each) => imageOf(each));
      const moved = [...forces];
      permutation.forEach((image, each) => (moved[image] = turned(forces[each])));
      images[owner].push({ atom: target, shift: turned(shift), forces: moved });
    }
  }
  return images;
}

const spread = (displacements: readonly Displacement[]): Mat3 =>
  summed(displacements.map(({ shift }) => outer(shift, shift)));

export function spansSpace(displacements: readonly Displacement[]): boolean {
  const matrix = spread(displacements);
  return determinant(matrix) > 1e-6 * largest([matrix]) ** 3;
}

/** The row of the one atom that the displacements move. */
export function fittedRow(displacements: readonly Displacement[]): Row {
  const solver = times(inverse(spread(displacements)), -1);
  const [{ atom, forces }] = displacements;
  const blocks = forces.map((_, other) =>
    product(solver, summed(displacements.map((each) => outer(each.shift, each.forces[other])))),
  );
  return { atom, blocks };
}

/**
 * The share of the forces on the other atoms that the rows leave unexplained, as a root mean square. Where the shifts
 * cancel, the forces of the undisplaced crystal have no part in the rows, and so none in this.
 */
export function misfitOf(images: readonly (readonly Displacement[])[], rows: readonly Row[]): number {
  let [residual, total] = [0, 0];
  rows.forEach(({ atom, blocks }, owner) => {
    const own = images[owner];
    const cancels = norm(mean(own.map(({ shift }) => shift))) < 1e-3 * norm(own[0].shift);
    const rest = blocks.map((_, other) => scaled(mean(own.map(({ forces }) => forces[other])), +cancels));
    for (const { shift, forces } of own) {
      forces.forEach((whole, other) => {
        if (other === atom) return;
        const force = minus(whole, rest[other]);
        const error = plus(force, toCartesian(shift, blocks[other]));
        residual += dot(error, error);
        total += dot(force, force);
      });
    }
  });
  return total && Math.sqrt(residual / total);
}
