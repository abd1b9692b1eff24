// Functions with known means, in a module that worker threads can import.
import { GROUPS } from '@hall/zone';
import { existsSync } from 'node:fs';

const cos = (k) => Math.cos(2 * Math.PI * k);

const poisson = (k, r) => (1 - r * r) / (1 - 2 * r * cos(k) + r * r);

export const functions = {
  /** The means are 1, 1/√3, 1/8 and 0. */
  smooth: (x, y, z) => [1, 1 / (2 + cos(x + y - z)), (cos(x) * cos(y) * cos(z)) ** 2, cos(x - 2 * y)],
  /** The mean is the volume of a ball of radius 0.37. */
  ball: (...k) => [+(Math.hypot(...k.map((x) => x - Math.round(x))) < 0.37)],
  /** The mean is 1, nearly all of it within 0.01 of a point that lies on no mesh. */
  peak: (...k) => [k.reduce((product, x) => product * poisson(x - 0.3183, 0.98), 1)],
  /** A vector that turns with k, and a scalar. */
  field: (x, y, z) => [
    ...[x, y, z].map((own) => Math.sin(2 * Math.PI * own)),
    cos(x) + cos(y) + 1.01 * cos(z),
  ],
  broken: () => {
    throw new Error('the integrand broke');
  },
  singular: (x) => [1 / x],
};

/** A thread dies after five blocks while there is a `crashFile`. */
export function createIntegrand({ name, components, crashFile }) {
  let blocks = 0;
  return {
    sum({ k, weights, groups, spacing }) {
      // In a worker this ends the thread, without an error.
      if (crashFile && ++blocks > 5 && existsSync(crashFile)) process.exit(3);
      const sums = new Float64Array(GROUPS * components);
      weights.forEach((weight, point) =>
        functions[name](k[3 * point], k[3 * point + 1], k[3 * point + 2]).forEach(
          (value, c) => (sums[groups[point] * components + c] += weight * value),
        ),
      );
      // The peak is rough in proportion to its own height.
      const squares = (_, point) =>
        (spacing * functions.peak(...k.subarray(3 * point, 3 * point + 3))[0]) ** 2;
      return {
        sums,
        roughness: spacing && name === 'peak' ? Float32Array.from(weights, squares) : undefined,
      };
    },
  };
}

export function taskOf(name, overrides) {
  const components = name === 'smooth' ? 4 : 1;
  const bytes = { shared: 0, perThread: 0 };
  return {
    createIntegrand,
    module: import.meta.url,
    prepare: () => ({ name, components }),
    components,
    cost: 50,
    bytes,
    ...overrides,
  };
}
