// The force constants that minimise Σ_s |F_s + Φ u_s|², with the space group, Φ = Φᵀ and the acoustic sum rule.
// With ⟨X⟩ the symmetric part of X, they solve ΦC + CΦ = −2⟨F uᵀ⟩ for C = ⟨u uᵀ⟩. This separates by wave vector,
// and in the eigenvectors of C(q) it reads Φ_mn = −2⟨F uᵀ⟩_mn / (c_m + c_n). So no basis of parameters is needed.
import { type ComplexMatrix, eigensystemsOfBatch } from '@hall/linalg';
import type { SpaceOperation } from '@hall/symmetry';
import { averager } from './average.js';
import type { Field, Waves } from './waves.js';

/** As a share of the mean eigenvalue of C: below this, a mode was displaced by rounding alone. */
const UNMOVED = 1e-7;

export interface LeastSquares {
  /** Φ(q) for forces at these displacements. */
  solve(forces: Field): Field;
  /** Φu, which is minus the forces. */
  apply(constants: Field): Field;
}

/** The rigid shifts were taken out of u and F. Giving them an eigenvalue leaves Φ zero on them. */
function addShifts({ rows, data }: ComplexMatrix, value: number): void {
  for (let column = 0; column < rows; column++) {
    for (let row = column % 3; row < rows; row += 3) data[2 * (row + rows * column)] += (3 * value) / rows;
  }
}

/** Undefined if the displacements and their images leave some mode at rest, whose stiffness is then open. */
export function leastSquares(
  waves: Waves,
  operations: readonly SpaceOperation[],
  shifts: Field,
): LeastSquares | undefined {
  const { multiply, order, cells } = waves;
  const average = averager(waves, operations);
  const adjoints = shifts.map((matrix) => matrix.adjoint());
  const correlation = (field: Field) => average(field.map((matrix, q) => multiply(matrix, adjoints[q])));
  const spread = correlation(shifts);
  const mean = waves.squared(shifts) / (order * cells);
  addShifts(spread[0], mean);
  const systems = eigensystemsOfBatch(spread);
  if (!systems.every(({ values }) => values[0] > UNMOVED * mean)) return undefined;
  return {
    solve: (forces) =>
      correlation(forces).map((given, q) => {
        const { values, vectors } = systems[q];
        const back = vectors.adjoint();
        const solved = multiply(back, multiply(given, vectors));
        for (let at = 0; at < order * order; at++) {
          const factor = -2 / (values[at % order] + values[Math.floor(at / order)]);
          solved.data[2 * at] *= factor;
          solved.data[2 * at + 1] *= factor;
        }
        return multiply(vectors, multiply(solved, back));
      }),
    apply: (constants) => constants.map((matrix, q) => multiply(matrix, shifts[q])),
  };
}
