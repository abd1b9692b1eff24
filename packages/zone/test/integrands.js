// Functions with known means, in a module that worker threads can import.
import { GROUPS } from '@hall/zone';

const cos = (k) => Math.cos(2 * Math.PI * k);

const functions = {
  /** The means are 1, 1/√3, 1/8 and 0. */
  smooth: (x, y, z) => [1, 1 / (2 + cos(x + y - z)), (cos(x) * cos(y) * cos(z)) ** 2, cos(x - 2 * y)],
  /** The mean is the volume of a ball of radius 0.37. */
  ball: (...k) => [+(Math.hypot(...k.map((x) => x - Math.round(x))) < 0.37)],
  broken: () => {
    throw new Error('the integrand broke');
  },
  singular: (x) => [1 / x],
};

export function createIntegrand({ name, components }) {
  return {
    sum({ k, weights, groups }) {
      const sums = new Float64Array(GROUPS * components);
      weights.forEach((weight, point) =>
        functions[name](k[3 * point], k[3 * point + 1], k[3 * point + 2]).forEach(
          (value, c) => (sums[groups[point] * components + c] += weight * value),
        ),
      );
      return { sums };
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
