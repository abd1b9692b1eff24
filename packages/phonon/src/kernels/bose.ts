// Θ(x) = ∫ₓ^∞ y² eʸ/(eʸ − 1)² dy, with which the curvature of a boson counts in the thermal Hall effect.
import { type Builder, exponential, kernel, type Real, times } from '@hall/linalg/kernels';
import { BROADENINGS } from './gyroscopic.js';

/** Below this x, Θ is a power series, and above it one in exp(−x). Each needs this many terms for 1e-14. */
const [SERIES_END, TERMS] = [2, 17];

/** Θ is below 1e-14 from here on. */
const REACH = 40;

/** B_n/n!, from the inverse of the series of (eˣ − 1)/x. */
function bernoulliOverFactorial(count: number): number[] {
  const inverseFactorials = [1];
  for (let n = 1; n <= count; n++) inverseFactorials.push(inverseFactorials[n - 1] / n);
  const terms = [1];
  for (let n = 1; n < count; n++)
    terms.push(-terms.reduce((sum, term, j) => sum + term * inverseFactorials[n + 1 - j], 0));
  return terms;
}

/** Θ = π²/3 + x Σ_m POWERS[m] x^2m */
const POWERS = bernoulliOverFactorial(2 * TERMS).flatMap((term, n) =>
  n % 2 ? [] : [(term * (n - 1)) / (n + 1)],
);

/** For any real x. Θ(−x) = 2π²/3 − Θ(x). */
export function theta(x: number): number {
  if (Math.abs(x) <= SERIES_END)
    return Math.PI ** 2 / 3 + x * POWERS.reduceRight((sum, term) => sum * x * x + term);
  if (x < 0) return (2 * Math.PI ** 2) / 3 - theta(-x);
  const decay = Math.exp(-x);
  return decay === 0
    ? 0
    : times(TERMS, (m) => decay ** (m + 1) * (x * x + (2 * x) / (m + 1) + 2 / (m + 1) ** 2)).reduce(
        (a, b) => a + b,
      );
}

/** The same for x ≥ 0, with Σ_m x² e^(−mx) summed in closed form. */
function stagedTheta(k: Builder, x: Real): Real {
  const value = k.real(0);
  const isSmall = x.atMost(SERIES_END);
  k.if(isSmall, () => {
    const square = x.mul(x);
    const series = POWERS.map((term) => k.real(term)).reduceRight((sum, term) => sum.mul(square).add(term));
    value.set(
      series
        .mul(x)
        .add(Math.PI ** 2 / 3)
        .where(isSmall, 0),
    );
  });
  const isLarge = x.greater(SERIES_END).and(x.less(REACH));
  k.if(isLarge, () => {
    const decay = exponential(k, x.min(REACH).neg());
    const [logarithm, dilogarithm] = [1, 2].map((power) =>
      times(TERMS, (m) => k.real(2 / (m + 1) ** power)).reduceRight((sum, term) => sum.mul(decay).add(term)),
    );
    const sum = x.div(k.real(1).sub(decay)).add(logarithm).mul(x).add(dilogarithm).mul(decay);
    value.set(sum.where(isLarge, value));
  });
  return value;
}

/** A mode is ħω/k_B, then its strengths as [η][axis], then its branch. */
export const MODE_LENGTH = 2 + 3 * BROADENINGS;

/**
 * Adds strength × Θ(ħω/k_B T) to `sums`, whose rows of `rowBytes` run over the temperatures: three rows for each
 * further η, and then three for each branch at the first. `inverseTemperatures` holds each 1/T.
 */
export const addBoseWeighted = kernel(
  ['count', 'modes', 'rowBytes', 'inverseTemperatures', 'sums'],
  [],
  (k, parameters) => {
    const { count, modes, rowBytes, inverseTemperatures, sums } = parameters;
    const shared = 3 * (BROADENINGS - 1);
    k.walk([modes], count.mul(8 * MODE_LENGTH), 8 * MODE_LENGTH, ([mode]) => {
      const branch = k.truncate(k.loadScalar(mode, 8 * (MODE_LENGTH - 1)));
      const rows = times(3 * BROADENINGS, (s) =>
        sums.add(rowBytes.mul(s < 3 ? branch.mul(3).add(shared + s) : s - 3)),
      );
      k.for(0, rowBytes, k.realBytes, (offset) => {
        const weight = stagedTheta(k, k.broadcast(mode).mul(k.load(inverseTemperatures.add(offset))));
        rows.forEach((row, s) =>
          k.store(row.add(offset), k.load(row.add(offset)).add(weight.mul(k.broadcast(mode, 8 * (1 + s))))),
        );
      });
    });
  },
);
