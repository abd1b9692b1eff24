// Wannier90 takes ⟨i, 0| r |j, R⟩, for i ≠ j, from i Σ_b w_b b M_ij. To first order in the size of the functions, the
// Hermitian part of that is C ρ in place of the true element ρ, with
//   C = Σ_b w_b b bᵀ cos(b·(τ_i + τ_j)/2) cos(b·R/2).
// Had the pair been centred on the origin, within one cell, it would be T ρ, with
//   T = Σ_b w_b b bᵀ cos(b·(R + τ_j − τ_i)/2),
// which depends neither on the origin nor on the cells. The correction is (T − C) C⁻¹ times the element.
import {
  determinant,
  dot,
  inverse,
  mat3,
  type RealSpaceOperator,
  toCartesian,
  type Vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { cellKey, vectorAt } from '@hall/core/math';
import type { Stencil } from '../checkpoint/stencil.js';
import type { Geometry } from './nearest-images.js';

/** C⁻¹ is taken as C/(C² + ε²), since C vanishes for some elements at the edge of the supercell. */
const EPSILON = 0.05;

/** About the least size of an eigenvalue of C for functions at `centre`: the share of their elements that is left. */
export function shareLeft(stencil: Stencil, centre: Vec3): number {
  const C = mat3((p, q) =>
    stencil.reduce((sum, { b, weight }) => sum + weight * b[p] * b[q] * Math.cos(dot(b, centre)), 0),
  );
  return determinant(C) === 0 ? 0 : 1 / Math.hypot(...inverse(C).flat());
}

/** The same operator, with the same terms in its three components. */
function aligned(vector: VectorOperator): VectorOperator {
  const { size } = vector[0];
  const blocks = new Map<number, { cell: Vec3; indices: number[] }>();
  vector.forEach(({ cells }, axis) => {
    for (let index = 0; index < cells.length / 3; index++) {
      const cell = vectorAt(cells, index);
      if (!blocks.has(cellKey(cell))) blocks.set(cellKey(cell), { cell, indices: [] });
      blocks.get(cellKey(cell))!.indices[axis] = index;
    }
  });
  const sorted = [...blocks].sort(([a], [b]) => a - b).map(([, block]) => block);
  const starts = new Uint32Array(sorted.length + 1);
  const elements = new Uint32Array(sorted.length * size ** 2);
  const values = vector.map(() => new Float64Array(2 * elements.length));
  const places = new Int32Array(size ** 2);
  let count = 0;
  sorted.forEach(({ indices }, block) => {
    places.fill(-1);
    indices.forEach((index, axis) => {
      const own = vector[axis];
      for (let term = own.starts[index]; term < own.starts[index + 1]; term++) {
        const element = own.elements[term];
        if (places[element] < 0) elements[(places[element] = count++)] = element;
        values[axis][2 * places[element]] = own.values[2 * term];
        values[axis][2 * places[element] + 1] = own.values[2 * term + 1];
      }
    });
    starts[block + 1] = count;
  });
  const shared = { size, cells: Int32Array.from(sorted.flatMap(({ cell }) => cell)), starts };
  const kept = elements.slice(0, count);
  return vectorOperator((axis) => ({ ...shared, elements: kept, values: values[axis].slice(0, 2 * count) }));
}

/** y = M x, for a symmetric matrix given as xx, yy, zz, yz, zx, xy. */
function apply(M: Float64Array, y: Float64Array): void {
  const [x0, x1, x2] = [y[0], y[1], y[2]];
  y[0] = M[0] * x0 + M[5] * x1 + M[4] * x2;
  y[1] = M[5] * x0 + M[1] * x1 + M[3] * x2;
  y[2] = M[4] * x0 + M[3] * x1 + M[2] * x2;
}

/** (C² + ε²)⁻¹, by its cofactors. */
function setInverseSquare(target: Float64Array, C: Float64Array): void {
  const xx = C[0] * C[0] + C[5] * C[5] + C[4] * C[4] + EPSILON ** 2;
  const yy = C[5] * C[5] + C[1] * C[1] + C[3] * C[3] + EPSILON ** 2;
  const zz = C[4] * C[4] + C[3] * C[3] + C[2] * C[2] + EPSILON ** 2;
  const yz = C[5] * C[4] + C[3] * (C[1] + C[2]);
  const zx = C[5] * C[3] + C[4] * (C[0] + C[2]);
  const xy = C[4] * C[3] + C[5] * (C[0] + C[1]);
  const volume = xx * (yy * zz - yz * yz) + xy * (yz * zx - xy * zz) + zx * (xy * yz - yy * zx);
  target[0] = (yy * zz - yz * yz) / volume;
  target[1] = (zz * xx - zx * zx) / volume;
  target[2] = (xx * yy - xy * xy) / volume;
  target[3] = (xy * zx - xx * yz) / volume;
  target[4] = (xy * yz - yy * zx) / volume;
  target[5] = (yz * zx - zz * xy) / volume;
}

export interface Correction {
  /** A copy of the position, with the same terms as `correction`. */
  readonly given: VectorOperator;
  readonly correction: VectorOperator;
}

/** The diagonal is left alone where it comes from the logarithm of M_ii, which is free of the origin. */
export function dampingCorrection(
  position: VectorOperator,
  { lattice, centres }: Geometry,
  stencil: Stencil,
  diagonal: 'logarithm' | 'plain',
): Correction {
  const given = aligned(position);
  const { size, cells, starts, elements }: RealSpaceOperator = given[0];
  // Each of ±b stands for both.
  const steps = stencil.filter(({ step }) => cellKey(step) > 0);
  const dyads = steps.map(({ b: [x, y, z], weight }) =>
    Float64Array.of(x * x, y * y, z * z, y * z, z * x, x * y).map((product) => 2 * weight * product),
  );
  const halfPhases = (point: Vec3) => ({
    cos: Float64Array.from(steps, ({ b }) => Math.cos(dot(b, point) / 2)),
    sin: Float64Array.from(steps, ({ b }) => Math.sin(dot(b, point) / 2)),
  });
  const ofCentre = centres.map(halfPhases);
  const corrections = given.map(({ values }) => new Float64Array(values.length));
  const [C, lack, inverseSquare] = [0, 1, 2].map(() => new Float64Array(6));
  const vector = new Float64Array(3);
  for (let index = 0; index + 1 < starts.length; index++) {
    const cell = vectorAt(cells, index);
    const R = halfPhases(toCartesian(cell, lattice));
    for (let term = starts[index]; term < starts[index + 1]; term++) {
      const i = ofCentre[Math.floor(elements[term] / size)];
      const j = ofCentre[elements[term] % size];
      if (i === j && diagonal === 'logarithm') continue;
      if (i === j && cellKey(cell) === 0) {
        // The centres hold the whole of this element.
        given.forEach(({ values }, axis) => (corrections[axis][2 * term] = -values[2 * term]));
        continue;
      }
      C.fill(0);
      lack.fill(0);
      for (let s = 0; s < steps.length; s++) {
        const cosines = i.cos[s] * j.cos[s];
        const sines = i.sin[s] * j.sin[s];
        const damped = R.cos[s] * (cosines - sines);
        const centred = R.cos[s] * (cosines + sines) - R.sin[s] * (j.sin[s] * i.cos[s] - j.cos[s] * i.sin[s]);
        for (let p = 0; p < 6; p++) {
          C[p] += damped * dyads[s][p];
          lack[p] += (centred - damped) * dyads[s][p];
        }
      }
      setInverseSquare(inverseSquare, C);
      for (let at = 2 * term; at < 2 * term + 2; at++) {
        for (let axis = 0; axis < 3; axis++) vector[axis] = given[axis].values[at];
        apply(C, vector);
        apply(inverseSquare, vector);
        apply(lack, vector);
        for (let axis = 0; axis < 3; axis++) corrections[axis][at] = vector[axis];
      }
    }
  }
  return { given, correction: vectorOperator((axis) => ({ ...given[axis], values: corrections[axis] })) };
}
