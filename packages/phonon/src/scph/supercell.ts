// The self-energy lives on the supercell, as a field: Σ_ij(R)/√(M_i M_j) at (copy·size + j)·size + i.
import {
  dot,
  forEachTerm,
  mat3,
  type Mat3,
  OperatorBuilder,
  type RealSpaceOperator,
  transpose,
  type Vec3,
} from '@hall/core';
import { Tiling } from '@hall/core/math';
import { ComplexMatrix } from '@hall/linalg';
import { type Image, imagesOf, onNearestImages } from '../images.js';
import type { PhononModel } from '../model.js';

export type Field = Float64Array;

/** The reduced q at which a plane wave repeats with the supercell, starting with Γ. */
export function commensuratePoints(supercell: Mat3): Vec3[] {
  const dual = new Tiling(transpose(supercell));
  return dual.copies.map((copy) => dual.reduce(copy));
}

export class Supercell {
  /** Three times the number of atoms. */
  readonly size: number;
  readonly tiling: Tiling;
  /** The length of a field. */
  readonly length: number;
  /** √M for each coordinate. */
  readonly roots: Float64Array;
  /** The nearest images, by copy, second atom and first atom. */
  private readonly images: (readonly Image[])[];

  constructor(
    readonly model: PhononModel,
    readonly matrix: Mat3,
  ) {
    const { atoms } = model;
    const { tiling, nearest } = imagesOf(model, matrix);
    this.size = 3 * atoms.length;
    this.tiling = tiling;
    this.length = tiling.copies.length * this.size ** 2;
    this.roots = Float64Array.from({ length: this.size }, (_, i) => Math.sqrt(atoms[Math.floor(i / 3)].mass));
    this.images = tiling.copies.flatMap((_, copy) =>
      atoms.flatMap((_, b) => atoms.map((_, a) => nearest(a, b, copy))),
    );
  }

  /** The index in a field of the element xx between atom a at home and atom b in a copy. */
  corner(a: number, b: number, copy: number): number {
    return (copy * this.size + 3 * b) * this.size + 3 * a;
  }

  fold(constants: RealSpaceOperator): Field {
    const { size, roots } = this;
    const field = new Float64Array(this.length);
    forEachTerm(constants, (cell, i, j, value) => {
      field[(this.tiling.locate(cell).copy * size + j) * size + i] += value / (roots[i] * roots[j]);
    });
    return field;
  }

  /** Force constants, by default the model's, plus those of a field, in eV/Å². */
  correctedConstants(field: Field, constants = this.model.forceConstants): RealSpaceOperator {
    const { size, roots, model } = this;
    const change = onNearestImages(model, this.matrix, (a, b, copy) =>
      mat3((i, j) => field[this.corner(a, b, copy) + j * size + i] * roots[3 * a] * roots[3 * b]),
    );
    const builder = new OperatorBuilder(size);
    for (const part of [constants, change])
      forEachTerm(part, (cell, i, j, value) => builder.add(cell, i, j, value));
    return builder.build();
  }

  /** exp(2πi q·R), averaged over the nearest images of each pair of atoms. */
  phasesAt(q: Vec3): Float64Array {
    const phases = new Float64Array(2 * this.images.length);
    this.images.forEach((images, pair) => {
      for (const { cell, share } of images) {
        const angle = 2 * Math.PI * dot(q, cell);
        phases[2 * pair] += share * Math.cos(angle);
        phases[2 * pair + 1] += share * Math.sin(angle);
      }
    });
    return phases;
  }

  /** The Fourier sum of a field, added to a copy of `base`. */
  matrixAt(phases: Float64Array, field: Field, base?: ComplexMatrix): ComplexMatrix {
    const { size } = this;
    const matrix = new ComplexMatrix(size, size, base?.data.slice());
    const { data } = matrix;
    for (let at = 0, copy = 0; at < field.length; copy++) {
      for (let j = 0, target = 0; j < size; j++) {
        let pair = 2 * (copy * (size / 3) + Math.floor(j / 3)) * (size / 3);
        for (let i = 0; i < size; i += 3, pair += 2) {
          for (let axis = 0; axis < 3; axis++, at++) {
            data[target++] += phases[pair] * field[at];
            data[target++] += phases[pair + 1] * field[at];
          }
        }
      }
    }
    return matrix;
  }
}

/** Adds weight × Re[M exp(−2πi q·R)] for each of the `cells` to `target`, one matrix after another. */
export function addInverseFourier(
  target: Float64Array,
  cells: readonly Vec3[],
  { q, weight }: { readonly q: Vec3; readonly weight: number },
  { data }: ComplexMatrix,
): void {
  let at = 0;
  for (const cell of cells) {
    const angle = 2 * Math.PI * dot(q, cell);
    const [cos, sin] = [weight * Math.cos(angle), weight * Math.sin(angle)];
    for (let from = 0; from < data.length; from += 2) target[at++] += cos * data[from] + sin * data[from + 1];
  }
}
