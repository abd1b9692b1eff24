// What a mesh misses where two branches nearly cross. Around a point they are a two-level system with the gap |d|,
// d = g e_z + J δq, and the lower one has the curvature −½ (d·N) φ/|d|, with N_c = J_a × J_b and
// φ = (d² − η²)/(d² + η²)². As in Ewald's sum, φ/|d| and φ are integrals over Gaussians exp(−t d²). A mesh sums the
// wide ones exactly. Each narrow one is averaged over the point's cell, which keeps its integral, and the sum of
// (average − value) over the mesh is the error, with its sign.
import type { Mat3 } from '@hall/core';

/** The standard deviation of the window that stands for a cell, in steps of the mesh. */
const WINDOW = 0.55;

/** The widest Gaussian that counts as narrow has 2t ⟨δd²⟩ = this. Each next one is half as wide. */
const FIRST = 1.5;
const MOST_GAUSSIANS = 26;

/** A Gaussian has died out at this exponent. */
const DEAD = 7;

/** D(ηx)/η for Dawson's integral D, to a few per cent. */
function dawson(x: number, eta: number): number {
  const square = eta * eta * x * x;
  return (
    (x * (1 + 0.107 * square * (1 + square))) / (1 + square * (0.774 + square * (0.24 + 0.214 * square)))
  );
}

export class Crossing {
  /** J as [Pauli matrix][axis], which the caller fills. */
  readonly derivatives = new Float64Array(9);
  /** After `predict`: the missing curvature of the lower mode, and then that times the gap, as [kind][axis]. */
  readonly missed = new Float64Array(6);
  /** J times the steps of the window. */
  private readonly moves = new Float64Array(9);

  /** The steps of the window, as [step][axis]. */
  private readonly steps: Float64Array;

  /** `eta` is in the unit of J Å⁻¹, and `steps` are those of the mesh's cell. */
  constructor(
    private readonly eta: number,
    steps: Mat3,
  ) {
    this.steps = Float64Array.from(steps.flat(), (step) => WINDOW * step);
  }

  /** Returns false where the mesh resolves the pair. */
  predict(gap: number): boolean {
    const { derivatives: J, moves: m, steps: s, eta } = this;
    let trace = 0;
    for (let row = 0; row < 9; row += 3) {
      for (let i = 0; i < 3; i++) {
        const move = J[row] * s[3 * i] + J[row + 1] * s[3 * i + 1] + J[row + 2] * s[3 * i + 2];
        m[row + i] = move;
        trace += move * move;
      }
    }
    let t = FIRST / (2 * trace);
    if (!(t * gap * gap < DEAD * (1 + FIRST))) return false;

    // With u = 2t and C = ⟨δd δdᵀ⟩, the average of d exp(−t d²) is K d exp(−t d·K d) √det K, for K = (1 + uC)⁻¹.
    // The cofactors and the determinant of 1 + uC are polynomials in u.
    const ax = m[4] * m[8] - m[5] * m[7];
    const ay = m[5] * m[6] - m[3] * m[8];
    const az = m[3] * m[7] - m[4] * m[6];
    const bx = m[7] * m[2] - m[8] * m[1];
    const by = m[8] * m[0] - m[6] * m[2];
    const bz = m[6] * m[1] - m[7] * m[0];
    const cx = m[1] * m[5] - m[2] * m[4];
    const cy = m[2] * m[3] - m[0] * m[5];
    const cz = m[0] * m[4] - m[1] * m[3];
    const x1 = -(m[0] * m[6] + m[1] * m[7] + m[2] * m[8]);
    const y1 = -(m[3] * m[6] + m[4] * m[7] + m[5] * m[8]);
    const z1 = m[0] ** 2 + m[1] ** 2 + m[2] ** 2 + m[3] ** 2 + m[4] ** 2 + m[5] ** 2;
    const x2 = ax * cx + ay * cy + az * cz;
    const y2 = bx * cx + by * cy + bz * cz;
    const z2 = cx * cx + cy * cy + cz * cz;
    const minors = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + z2;
    const volume = (m[6] * cx + m[7] * cy + m[8] * cz) ** 2;

    // φ/|d| has the density (4t/√π) ∂[D(η√t)/η], in Dawson's D, and φ has (1 − 2η²t) exp(−η²t) ∂t.
    let edge = Math.sqrt(t / 2);
    let own = Math.exp(-t * gap * gap);
    let damping = Math.exp(-t * eta * eta);
    let fx = 0;
    let fy = 0;
    let fz = 0;
    let gx = 0;
    let gy = 0;
    let gz = 0;
    let below = dawson(edge, eta);
    for (let count = 0; count < MOST_GAUSSIANS; count++) {
      const u = 2 * t;
      const inverse = 1 / (1 + u * (trace + u * (minors + u * volume)));
      const kept = (1 + u * (z1 + u * z2)) * inverse;
      const exponent = t * gap * gap * kept;
      const mean = Math.exp(-exponent) * Math.sqrt(inverse);
      const x = mean * inverse * u * (x1 + u * x2);
      const y = mean * inverse * u * (y1 + u * y2);
      const z = mean * kept - own;
      // Far inside η the density of φ/|d| is a tail, which the last Gaussian takes whole.
      const isTail = eta * edge > 4 && t * gap * gap > DEAD;
      const above = isTail ? 0 : dawson((edge *= 2), eta);
      const weight = (4 / Math.sqrt(Math.PI)) * t * (above - below);
      const gapWeight = 2 * Math.LN2 * t * (1 - u * eta * eta) * damping;
      fx += weight * x;
      fy += weight * y;
      fz += weight * z;
      gx += gapWeight * x;
      gy += gapWeight * y;
      gz += gapWeight * z;
      if (isTail || exponent > DEAD) break;
      below = above;
      t *= 4;
      own *= own;
      own *= own;
      damping *= damping;
      damping *= damping;
    }
    for (let c = 0; c < 3; c++) {
      const a = (c + 1) % 3;
      const b = (c + 2) % 3;
      const nx = J[3 + a] * J[6 + b] - J[3 + b] * J[6 + a];
      const ny = J[6 + a] * J[b] - J[6 + b] * J[a];
      const nz = J[a] * J[3 + b] - J[b] * J[3 + a];
      this.missed[c] = -0.5 * gap * (fx * nx + fy * ny + fz * nz);
      this.missed[3 + c] = -0.5 * gap * (gx * nx + gy * ny + gz * nz);
    }
    return true;
  }
}
