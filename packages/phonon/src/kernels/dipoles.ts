// The field of the ions' dipoles in a dynamical matrix: E = Σ_G s z z†, with K = q + G,
// s = exp(−damping K·ε·K) / K·ε·K and z_d = (K·Z)_d × a phase, and its three derivatives by q.
import { type Builder, exponential, type Int, kernel, times } from '@hall/linalg/kernels';

/** Below this, K·ε·K is zero and its term is left out. */
const ZERO = 1e-40;

function mirrorLower(k: Builder, n: Int, matrix: Int): void {
  const columnBytes = n.mul(k.complexBytes);
  k.for(0, n, 1, (j) => {
    const start = matrix.add(j.mul(columnBytes.add(k.complexBytes)));
    const mirror = start.copy();
    k.for(start.add(k.complexBytes), matrix.add(j.add(1).mul(columnBytes)), k.complexBytes, (own) => {
      mirror.increase(columnBytes);
      k.store(mirror, k.loadComplex(own).conjugate());
    });
  });
}

/**
 * Adds to the Hermitian `out`, and with `derivatives` to the three matrices after it. A term is G and n complex
 * phases; `constants` holds ε and then Z as [d][axis]. `wave` is q and `phases` n more phases, for each lane.
 * `scratch` takes 4n complex numbers for each lane.
 */
const dipoleKernel = (derivatives: boolean) =>
  kernel(
    ['n', 'count', 'terms', 'constants', 'wave', 'phases', 'scratch', 'out'],
    ['damping', 'cutoff'],
    (k, parameters) => {
      const { n, count, terms, constants, wave, phases, scratch, out } = parameters;
      const [damping, cutoff] = [k.real(parameters.damping), k.real(parameters.cutoff)];
      const columnBytes = n.mul(k.complexBytes);
      const vectors = times(derivatives ? 4 : 1, (c) => scratch.add(columnBytes.mul(c)));
      const matrices = times(vectors.length, (c) => out.add(columnBytes.mul(n).mul(c)));
      const termBytes = n.mul(16).add(24);
      k.for(terms, terms.add(count.mul(termBytes)), termBytes, (term) => {
        const total = times(3, (i) => k.load(wave, i * k.realBytes).add(k.broadcast(term, 8 * i)));
        const along = (row: Int, offset: number) =>
          total
            .map((part, i) => part.mul(k.broadcast(row, offset + 8 * i)))
            .reduce((sum, part) => sum.add(part));
        const screened = times(3, (i) => along(constants, 24 * i));
        const square = total.map((part, i) => part.mul(screened[i])).reduce((sum, part) => sum.add(part));
        const exponent = square.mul(damping);
        const isLive = square.greater(ZERO).and(exponent.less(cutoff));
        k.if(isLive, () => {
          const inverse = square.reciprocal().where(isLive, 0);
          const size = exponential(k, exponent.min(cutoff).neg()).mul(inverse);
          const falls = screened.map((part) => part.mul(inverse.add(damping)));
          k.for(0, n, 1, (d) => {
            const [row, charge] = [d.mul(k.complexBytes), constants.add(d.mul(24))];
            const phase = k.broadcastComplex(term.add(d.mul(16)), 24).mul(k.loadComplex(phases.add(row)));
            const dipole = along(charge, 72);
            // ∂(s z z†) = s (y z† + z y†), with y = ∂z + z ∂s/2s.
            const slopeOf = (c: number) => k.broadcast(charge, 72 + 8 * c).sub(dipole.mul(falls[c]));
            vectors.forEach((vector, c) =>
              k.store(vector.add(row), phase.scale(c ? slopeOf(c - 1) : dipole)),
            );
          });
          k.for(0, columnBytes, k.complexBytes, (column) => {
            const rights = vectors.map((vector) => k.loadComplex(vector.add(column)).scale(size));
            const start = column.mul(n);
            k.for(column, columnBytes, k.complexBytes, (row) => {
              const lefts = vectors.map((vector) => k.loadComplex(vector.add(row)));
              matrices.forEach((matrix, c) => {
                const address = matrix.add(start).add(row);
                const sum = k.loadComplex(address).plusConjugateProduct(rights[0], lefts[c]);
                k.store(address, c ? sum.plusConjugateProduct(rights[c], lefts[0]) : sum);
              });
            });
          });
        });
      });
      for (const matrix of matrices) mirrorLower(k, n, matrix);
    },
  );

export const addDipoles = dipoleKernel(false);
export const addDipolesWithSlopes = dipoleKernel(true);
