import type { Backend } from '../backend.js';
import { ComplexMatrix } from '../complex-matrix.js';
import { hermitianEigensystem, multiply } from '../matrix-functions.js';

/**
 * Throws unless the back end solves a chain with hopping e^{i}, whose levels are 2 cos(π m / (n + 1)).
 * Compilers and LAPACK builds that are wrong on a CPU exist, and must not reach a result.
 */
export function selfTest(backend: Backend, order: number): void {
  const chain = new ComplexMatrix(order);
  // The sites are shuffled, so that the matrix is not tridiagonal already.
  const site = (index: number) => (index * 5) % order;
  for (let i = 1; i < order; i++) {
    chain.set(site(i), site(i - 1), { re: Math.cos(1), im: Math.sin(1) });
    chain.set(site(i - 1), site(i), { re: Math.cos(1), im: -Math.sin(1) });
  }
  const { values, vectors } = hermitianEigensystem(chain, { backend });
  const diagonal = multiply(vectors.adjoint(), multiply(chain, vectors, { backend }), { backend });
  values.forEach((value, m) => {
    const exact = -2 * Math.cos((Math.PI * (m + 1)) / (order + 1));
    if (!(Math.abs(value - exact) + diagonal.get(m, m).sub(exact).abs() < 1e-12)) {
      throw new Error('the compiled code failed its self-test');
    }
  });
}
