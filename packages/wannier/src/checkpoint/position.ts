// ⟨i, 0| O ρ |j, R⟩ with ρ = r − R − τ_j, for O = 1, S_c and S_c H. About any point p,
//   O (r − p) ≈ i Σ_b w_b b O [exp(−i b·(r − p)) − 1],   and then   O ρ = O (r − p) + O (p − R − τ_j).
// The error grows with the distance from p. postw90 takes p = R, the origin of the cell. A point that moves with
// the functions frees the result of the origin and of the choice of cells. For r itself that is the midpoint
// (τ_i + R + τ_j)/2, which keeps r Hermitian. For the products it is R + τ_j, since H carries function i onto j.
import { dot, type Mat3, toCartesian, type Vec3 } from '@hall/core';
import { addScaled } from '@hall/linalg';
import type { MeshMatrices } from './k-mesh.js';
import type { Overlaps } from './overlaps.js';
import type { Stencil } from './stencil.js';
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

/** i Σ_b w_b b [O exp(−i b·(r − R)) exp(i b·(p − R)) − O], given b·(p − R) for each term. */
function differences(
  operator: TermValues,
  channels: readonly MeshMatrices[],
  stencil: Stencil,
  terms: Terms,
  anglesOf: (b: Vec3) => Float64Array,
): TermValues[] {
  const sums = [0, 1, 2].map(() => new Float64Array(operator.length));
  stencil.forEach(({ b, weight }, neighbour) => {
    const angles = anglesOf(b);
    const values = terms.sample(channels[neighbour]);
    for (let term = 0, at = 0; term < angles.length; term++, at += 2) {
      const re = values[at];
      const cosine = Math.cos(angles[term]);
      const sine = Math.sin(angles[term]);
      values[at] = cosine * re - sine * values[at + 1] - operator[at];
      values[at + 1] = cosine * values[at + 1] + sine * re - operator[at + 1];
    }
    sums.forEach((sum, axis) => addScaled(sum, [0, weight * b[axis]], values));
  });
  return sums;
}

/** `[O][a]`, from the values of each O itself. The first O is 1, which vanishes wherever p is not R + τ_j. */
export function aboutFunctions(
  { channels, stencil }: Overlaps,
  operators: readonly TermValues[],
  { terms, lattice, centres }: Placement,
): TermValues[][] {
  return operators.map((operator, index) => {
    const share = index === 0 ? 1 / 2 : 0;
    // p − R = τ_j + share × (τ_i − R − τ_j)
    const anglesOf = (b: Vec3): Float64Array =>
      terms.tabulate(
        (cell) => -share * dot(b, toCartesian(cell, lattice)),
        centres.map((centre) => share * dot(b, centre)),
        centres.map((centre) => (1 - share) * dot(b, centre)),
      );
    return differences(operator, channels[index], stencil, terms, anglesOf);
  });
}
