// The parts b·σ and Σ λ_ab L_a S_b of the on-site block of each shell.
import { type Vec3, vec3 } from '@hall/core';
import { HOME } from '@hall/core/math';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { onSiteOrbitalMoment, onSiteSpin } from '../basis/on-site.js';
import { SiteBlocks } from './blocks.js';
import type { Crystal } from './crystal.js';

/** tr(A B) of two Hermitian blocks. */
const traceOf = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, value, at) => sum + value * b[at], 0);

export class AtomicTerms {
  /** For each shell: S_c, and the products L_a S_b that do not vanish. Both are empty without spinors. */
  private readonly shells: { size: number; spin: Float64Array[]; products: Float64Array[] }[];

  constructor(crystal: Crystal) {
    const { basis, shells, spins } = crystal;
    const [spin, orbital] = [onSiteSpin, onSiteOrbitalMoment].map((momentOf) =>
      spins === 'spinors' ? momentOf(basis).components.map((part) => SiteBlocks.of(crystal, part)) : [],
    );
    this.shells = shells.map(({ members: { length: size } }, shell) => {
      // Blocks are stored by rows, so these are the transposes. L and S commute, so that does no harm.
      const [s, l] = [spin, orbital].map((parts) =>
        parts.map((part) => new ComplexMatrix(size, size, part.at(shell, shell, HOME))),
      );
      const products = l.flatMap((a) => s.map((b) => multiply(a, b).data));
      return {
        size,
        spin: s.map(({ data }) => data),
        products: products.filter((product) => traceOf(product, product) > 1e-3),
      };
    });
  }

  /** b_c = tr(H σ_c)/n on the n functions of each shell, in eV. */
  exchangeFields(operator: SiteBlocks): Vec3[] {
    return this.shells.map(({ size, spin }, shell) => {
      const block = operator.find(shell, shell, HOME);
      return vec3((c) => (block && spin[c] ? (2 * traceOf(spin[c], block)) / size : 0));
    });
  }

  /** The Frobenius norm of the part along the L_a S_b, which are orthogonal in a whole shell. */
  spinOrbitNorm(operator: SiteBlocks): number {
    const squares = this.shells.flatMap(({ products }, shell) => {
      const block = operator.find(shell, shell, HOME);
      return block ? products.map((product) => traceOf(product, block) ** 2 / traceOf(product, product)) : [];
    });
    return Math.sqrt(squares.reduce((sum, square) => sum + square, 0));
  }
}
