// What the forces that a fit leaves over say about it.
import { uniformNumbers } from '@hall/core/math';
import { ComplexMatrix } from '@hall/linalg';
import type { LeastSquares } from './least-squares.js';
import { combined, type Field, OVERLAPPED, type Waves, withoutDrift } from './waves.js';

/**
 * The share of the squared residual r that is harmonic, and so of a lower symmetry than the fit had; or zero, unless
 * that is certain. Harmonic forces obey u_s·r_t = u_t·r_s for any two snapshots, and for noise or anharmonic forces
 * the two sides are unrelated.
 */
export function harmonicShare(waves: Waves, shifts: Field, residual: Field): number {
  const count = Math.min(shifts[0].columns, OVERLAPPED);
  const first = ({ rows, data }: ComplexMatrix) =>
    new ComplexMatrix(rows, count, data.subarray(0, 2 * rows * count));
  function overlapsWith(field: Field): (s: number, t: number) => number {
    const sums = new Float64Array(count * count);
    field.forEach((matrix, q) => {
      const { data } = waves.multiply(first(shifts[q]).adjoint(), first(matrix));
      for (let at = 0; at < sums.length; at++) sums[at] += waves.weights[q] * data[2 * at];
    });
    return (s, t) => sums[s + count * t];
  }
  const [overlap, work] = [overlapsWith(shifts), overlapsWith(residual)];
  // For like snapshots, as from molecular dynamics, the two sides agree whatever the forces are.
  const unlike: number[] = [];
  for (let s = 0; s < count; s++) {
    if (unlike.every((t) => overlap(s, t) ** 2 < 0.25 * overlap(s, s) * overlap(t, t))) unlike.push(s);
  }
  if (unlike.length < 4) return 0;
  let [agreed, squares, fourths] = [0, 0, 0];
  for (const [at, s] of unlike.entries()) {
    for (const t of unlike.slice(0, at)) {
      const square = (work(s, t) ** 2 + work(t, s) ** 2) / 2;
      agreed += work(s, t) * work(t, s);
      squares += square;
      fourths += square ** 2;
    }
  }
  const [share, pairs] = [agreed / squares, squares ** 2 / fourths];
  // Student's t of the correlation must exceed 5.
  return share > 0.5 && share ** 2 * (pairs - 1) > 25 * (1 - share ** 2) ? share : 0;
}

/**
 * Draws of the error of the fitted Φ, by a wild bootstrap: the residual of each snapshot and wave vector gets a
 * random sign, and is fitted again. What the fit itself took out of the noise is put back as white noise.
 */
export function errorsOfFit(waves: Waves, fit: LeastSquares, residual: Field, count: number): Field[] {
  const uniform = uniformNumbers(1);
  const sign = () => (uniform() < 0.5 ? -1 : 1);
  const white = withoutDrift(
    residual.map(({ rows, columns, data }, q) => {
      const isReal = waves.weights[q] === 1;
      const values = data.map((_, at) => (isReal ? +(at % 2 === 0) : Math.SQRT1_2) * sign());
      return new ComplexMatrix(rows, columns, values);
    }),
  );
  const absorbed = fit.apply(fit.solve(white));
  const size = Math.sqrt(waves.squared(residual) / (waves.squared(white) - waves.squared(absorbed)));
  const nothing = residual.map(({ rows, columns }) => new ComplexMatrix(rows, columns));
  return Array.from({ length: count }, () =>
    fit.solve(combined(combined(nothing, residual, sign), absorbed, () => size * sign())),
  );
}
