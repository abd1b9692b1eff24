// ⟨i, 0| O ρ |j, R⟩ with ρ = r − R − τ_j, for O = 1, S_c and S_c H. About any point p,
//   O (r − p) ≈ i Σ_b w_b b O [exp(−i b·(r − p)) − 1],   and then   O ρ = O (r − p) + O (p − R − τ_j).
// The error grows with the distance of the two functions from p. postw90 takes p = R, the origin of the cell.
// The midpoint p = (τ_i + R + τ_j)/2 moves with the functions, so no choice of origin or cell changes it.
import { dot, type Mat3, toCartesian, type Vec3 } from '@hall/core';
import { addScaled } from './k-mesh.js';
import type { Overlaps } from './overlaps.js';
import type { Terms, TermValues } from './terms.js';

export interface Placement {
  readonly terms: Terms;
  readonly lattice: Mat3;
  readonly centres: readonly Vec3[];
}

/** target += factor × source, term by term. */
function addWeighted(target: TermValues, source: TermValues, factors: Float64Array): void {
  for (let term = 0; term < factors.length; term++) {
    target[2 * term] += factors[term] * source[2 * term];
    target[2 * term + 1] += factors[term] * source[2 * term + 1];
  }
}

/** `[O][a]`, from the values of each O itself. */
export function aboutOrigin(
  { channels }: Overlaps,
  operators: readonly TermValues[],
  { terms, centres }: Placement,
): TermValues[][] {
  const zeros = centres.map(() => 0);
  const offsets = [0, 1, 2].map((axis) =>
    terms.tabulate(
      () => 0,
      zeros,
      centres.map((centre) => -centre[axis]),
    ),
  );
  return operators.map((operator, index) =>
    offsets.map((offset, axis) => {
      const values = terms.sample(channels[index][axis]);
      addWeighted(values, operator, offset);
      return values;
    }),
  );
}

/** `[O][a]`, from the values of each O itself. */
export function aboutMidpoints(
  { channels, stencil }: Overlaps,
  operators: readonly TermValues[],
  { terms, lattice, centres }: Placement,
): TermValues[][] {
  /** direction·(τ_i ± τ_j − R)/2 for each term. */
  const halfway = (direction: Vec3, sign: number): Float64Array =>
    terms.tabulate(
      (cell) => -dot(direction, toCartesian(cell, lattice)) / 2,
      centres.map((centre) => dot(direction, centre) / 2),
      centres.map((centre) => (sign * dot(direction, centre)) / 2),
    );
  const results = operators.map(({ length }) => [0, 1, 2].map(() => new Float64Array(length)));
  stencil.forEach(({ b, weight }, neighbour) => {
    const angles = halfway(b, 1);
    const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
    operators.forEach((operator, index) => {
      const values = terms.sample(channels[index][neighbour]);
      for (let term = 0, at = 0; term < angles.length; term++, at += 2) {
        const re = values[at];
        values[at] = cosines[term] * re - sines[term] * values[at + 1] - operator[at];
        values[at + 1] = cosines[term] * values[at + 1] + sines[term] * re - operator[at + 1];
      }
      results[index].forEach((sum, axis) => addScaled(sum, 0, values, 0, values.length, 0, weight * b[axis]));
    });
  });
  for (const axis of [0, 1, 2]) {
    const offsets = halfway([+(axis === 0), +(axis === 1), +(axis === 2)], -1);
    operators.forEach((operator, index) => addWeighted(results[index][axis], operator, offsets));
  }
  return results;
}
