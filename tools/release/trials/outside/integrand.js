// ε(k)⁴ of the cubic lattice, with ε = −2 Σ cos 2πk_a, by a kernel of this package.
import { kernel, kernelSet } from '@hall/linalg/kernels';
import { GROUPS } from '@hall/zone';

const fourthPower = kernel(['bytes', 'values'], [], (k, { bytes, values }) =>
  k.for(0, bytes, k.realBytes, (offset) => {
    const value = k.load(values.add(offset));
    const square = value.mul(value);
    k.store(values.add(offset), square.mul(square));
  }),
);

const KERNELS = kernelSet({ fourthPower });

export function createIntegrand(_, backend) {
  const workspace = backend.createWorkspace();
  const kernels = workspace.kernels(KERNELS);
  const values = workspace.allocate(256);
  return {
    sum({ k, weights, groups }) {
      const sums = new Float64Array(GROUPS);
      for (let first = 0; first < weights.length; first += 256) {
        const own = weights.subarray(first, first + 256);
        own.forEach((_, at) => {
          const point = k.subarray(3 * (first + at), 3 * (first + at + 1));
          values.reals[at] = point.reduce((sum, x) => sum - 2 * Math.cos(2 * Math.PI * x), 0);
        });
        kernels.fourthPower(8 * own.length, values.address);
        own.forEach((weight, at) => (sums[groups[first + at]] += weight * values.reals[at]));
      }
      return { sums };
    },
  };
}
