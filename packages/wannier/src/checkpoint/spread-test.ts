// Overlaps belong to a checkpoint if they give its spreads, Ω_n = (1/N) Σ_kb w_b [1 − |M_nn|² + (Im ln M_nn + b·τ_n)²].
import { dot } from '@hall/core';
import type { Checkpoint } from './chk.js';
import type { Link } from './links.js';
import type { Stencil } from './stencil.js';

/** Relative. Wannier90's weights w_b are known to its tolerance for shells. */
const SAME_SPREAD = 1e-4;

export class SpreadTest {
  /** The share of each spread that the k-points so far give. */
  private readonly shares: Float64Array;

  constructor(private readonly checkpoint: Checkpoint) {
    this.shares = new Float64Array(checkpoint.size);
  }

  add(links: readonly Link[], stencil: Stencil): void {
    const { centres, points, spreads } = this.checkpoint;
    stencil.forEach(({ b, weight }, i) => {
      centres.forEach((centre, n) => {
        const [re, im] = links[i].diagonal.subarray(2 * n);
        const turned = Math.atan2(im, re) + dot(b, centre);
        const angle = turned - 2 * Math.PI * Math.round(turned / (2 * Math.PI));
        this.shares[n] += (weight * (1 - re ** 2 - im ** 2 + angle ** 2)) / (points * (spreads?.[n] ?? NaN));
      });
    });
  }

  /** The terms are positive, so the random phases of another run show long before the last k-point. */
  get isExceeded(): boolean {
    return !this.shares.every((share) => share < 1 + SAME_SPREAD);
  }

  get isMet(): boolean {
    return this.shares.every((share) => Math.abs(share - 1) < SAME_SPREAD);
  }
}
