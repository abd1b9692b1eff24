// The spectrum of a list of transitions. The vectors run across frequencies.
import { exponential, kernel, type Real, times } from '@hall/linalg/kernels';

/** A transition is its energy Δ, then these many even strengths S and odd strengths A. */
export const [EVEN_STRENGTHS, ODD_STRENGTHS] = [6, 3];
export const STRENGTHS = EVEN_STRENGTHS + ODD_STRENGTHS;

/** exp(−x²) is below 1e-13 from this x² on. */
const GAUSSIAN_REACH = 30;

/**
 * Adds S (G₊ + G₋) and A (G₊ − G₋), with G± = 1/(±Δ − ω − iη), to `sums`, which is [strength][re, im][frequency].
 * With `gaussian`, Im G(x) = √π exp(−x²/η²)/η. `rowBytes` covers the frequencies in whole vectors.
 */
const spectrumKernel = (gaussian: boolean) =>
  kernel(['count', 'transitions', 'rowBytes', 'frequencies', 'sums'], ['width'], (k, parameters) => {
    const { count, transitions, rowBytes, frequencies, sums } = parameters;
    const width = k.real(parameters.width);
    const squaredWidth = width.mul(width);
    const [sharpness, height] = [squaredWidth.reciprocal(), width.reciprocal().mul(Math.sqrt(Math.PI))];
    const peak = (square: Real) => {
      const [exponent, value] = [square.mul(sharpness), k.real(0)];
      const isNear = exponent.less(GAUSSIAN_REACH);
      k.if(isNear, () =>
        value.set(exponential(k, exponent.min(GAUSSIAN_REACH).neg()).mul(height).where(isNear, 0)),
      );
      return value;
    };
    const step = 8 * (1 + STRENGTHS);
    k.for(0, rowBytes, k.realBytes, (offset) => {
      const frequency = k.load(frequencies.add(offset));
      const totals = times(2 * STRENGTHS, () => k.real(0));
      k.walk([transitions], count.mul(step), step, ([transition]) => {
        const gap = k.broadcast(transition);
        const xs = [gap.sub(frequency), gap.add(frequency).neg()];
        const squares = xs.map((x) => x.mul(x));
        const [plus, minus] = squares.map((square) => square.add(squaredWidth));
        const shared = plus.mul(minus).reciprocal();
        const inverses = [minus.mul(shared), plus.mul(shared)];
        const parts = [
          inverses.map((inverse, side) => inverse.mul(xs[side])),
          inverses.map((inverse, side) => (gaussian ? peak(squares[side]) : inverse.mul(width))),
        ];
        const [even, odd] = (['add', 'sub'] as const).map((sign) => parts.map(([a, b]) => a[sign](b)));
        times(STRENGTHS, (s) => {
          const strength = k.broadcast(transition, 8 * (1 + s));
          (s < EVEN_STRENGTHS ? even : odd).forEach((line, part) =>
            totals[2 * s + part].increase(strength.mul(line)),
          );
        });
      });
      const target = sums.add(offset);
      for (const total of totals) {
        k.store(target, k.load(target).add(total));
        target.increase(rowBytes);
      }
    });
  });

export const addLorentzianLines = spectrumKernel(false);
export const addGaussianLines = spectrumKernel(true);
