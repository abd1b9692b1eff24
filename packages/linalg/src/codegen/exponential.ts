import type { Builder } from './builder.js';
import type { Real } from './values.js';

const factorial = (order: number): number => (order === 0 ? 1 : order * factorial(order - 1));

/** eˣ for |x| up to about 30, as the 64th power of a Taylor series. */
export function exponential(k: Builder, x: Real): Real {
  const small = x.mul(1 / 64);
  let power = k.real(1 / factorial(9));
  for (let order = 8; order >= 0; order--) power = power.mul(small).add(1 / factorial(order));
  for (let squarings = 0; squarings < 6; squarings++) power = power.mul(power);
  return power;
}
