// A spin frame G is the rotation that makes a spin Cartesian: S_a = Σ_b G_ab S′_b.
import {
  determinant,
  forEachTerm,
  inverse,
  type Mat3,
  mat3,
  OperatorBuilder,
  type RealSpaceOperator,
  type SpinProducts,
  transpose,
  type Vec3,
  vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { tidy } from '@hall/core/math';
import { fromSpinFrame } from '@hall/symmetry/structures';
import { spinElements } from './spinor.js';

/** The frame of VASP's SAXIS, R_z(α) R_y(β). */
export const saxisFrame = (axis: Vec3): Mat3 =>
  mat3((a, b) =>
    tidy(
      fromSpinFrame(
        vec3((c) => +(c === b)),
        axis,
      )[a],
    ),
  );

/** The frame of the Pauli matrices between a projection's up and down states. It is SAXIS's, except along −z. */
export function spinorFrame(axis: Vec3): Mat3 {
  const up = { up: true, axis };
  const [along, across] = [spinElements(up, up).pauli, spinElements({ up: false, axis }, up).pauli];
  return mat3((a, b) => (b === 2 ? along[a][0] : across[a][b]));
}

/** Σ_ab A_ab B_ab */
export const contraction = (a: Mat3, b: Mat3): number =>
  a.reduce((sum, row, i) => row.reduce((inner, value, j) => inner + value * b[i][j], sum), 0);

/** The angle in degrees of the rotation from one frame to another. */
export const degreesApart = (a: Mat3, b: Mat3): number =>
  (Math.acos(Math.max(-1, Math.min(1, (contraction(a, b) - 1) / 2))) * 180) / Math.PI;

/** The rotation in the polar decomposition of ±M, by Newton's steps. A nearly singular M has none. */
export function nearestRotation(matrix: Mat3): Mat3 | undefined {
  const volume = determinant(matrix);
  if (!(Math.abs(volume) > 1e-3 * contraction(matrix, matrix) ** 1.5)) return undefined;
  let rotation = mat3((a, b) => matrix[a][b] / Math.cbrt(volume));
  for (let step = 0; step < 20; step++) {
    const [own, dual] = [rotation, transpose(inverse(rotation))];
    rotation = mat3((a, b) => (own[a][b] + dual[a][b]) / 2);
  }
  return rotation;
}

function combination(factors: Vec3, parts: readonly RealSpaceOperator[]): RealSpaceOperator {
  const [x, y, z] = parts;
  // The operators of a checkpoint share their terms.
  if (x.elements === y.elements && x.elements === z.elements) {
    const [a, b, c] = factors;
    return { ...x, values: x.values.map((value, at) => a * value + b * y.values[at] + c * z.values[at]) };
  }
  const builder = new OperatorBuilder(x.size);
  factors.forEach((factor, b) => {
    if (factor !== 0)
      forEachTerm(parts[b], (cell, i, j, re, im) => builder.add(cell, i, j, factor * re, factor * im));
  });
  return builder.build();
}

export const rotatedSpin = (spin: VectorOperator, frame: Mat3): VectorOperator =>
  vectorOperator((a) => combination(frame[a], spin));

export function rotatedProducts(products: SpinProducts, frame: Mat3): SpinProducts {
  const rotated = (tensor: SpinProducts['position']): SpinProducts['position'] => {
    const row = (c: number) =>
      vectorOperator((a) =>
        combination(
          frame[c],
          tensor.map((vector) => vector[a]),
        ),
      );
    return [row(0), row(1), row(2)];
  };
  return {
    hamiltonian: rotatedSpin(products.hamiltonian, frame),
    position: rotated(products.position),
    hamiltonianPosition: rotated(products.hamiltonianPosition),
  };
}
