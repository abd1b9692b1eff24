// The plane waves with |k + G|² up to a cutoff.
import { norm, type Vec3 } from '@hall/core';
import type { Cell } from './cell.js';

export interface Waves {
  readonly count: number;
  /** G as three integers each. */
  readonly indices: Int32Array;
  /** Cartesian k + G. */
  readonly vectors: Float64Array;
  /** |k + G|² */
  readonly squares: Float64Array;
  /** The largest size of an index along each axis. */
  readonly reach: readonly number[];
}

/** With `half`, only one of G and −G is listed, and G = 0 comes first. */
export function wavesWithin(
  { lattice, reciprocal }: Cell,
  cutoff: number,
  k: Vec3 = [0, 0, 0],
  half = false,
): Waves {
  const spans = lattice.map((row) => (Math.sqrt(cutoff) * norm(row)) / (2 * Math.PI));
  const [low, high] = [spans.map((s, i) => Math.floor(-s - k[i])), spans.map((s, i) => Math.ceil(s - k[i]))];
  const [a, b, c] = reciprocal;
  const [indices, vectors, squares, reach]: number[][] = [[], [], [], [0, 0, 0]];
  for (let i = half ? 0 : low[0]; i <= high[0]; i++) {
    for (let j = half && i === 0 ? 0 : low[1]; j <= high[1]; j++) {
      for (let l = half && i === 0 && j === 0 ? 0 : low[2]; l <= high[2]; l++) {
        const u = i + k[0];
        const v = j + k[1];
        const w = l + k[2];
        const x = u * a[0] + v * b[0] + w * c[0];
        const y = u * a[1] + v * b[1] + w * c[1];
        const z = u * a[2] + v * b[2] + w * c[2];
        const square = x * x + y * y + z * z;
        // The margin keeps rounding from splitting a shell that lies on the cutoff.
        if (square > cutoff * (1 + 1e-12)) continue;
        indices.push(i, j, l);
        vectors.push(x, y, z);
        squares.push(square);
        reach[0] = Math.max(reach[0], Math.abs(i));
        reach[1] = Math.max(reach[1], Math.abs(j));
        reach[2] = Math.max(reach[2], Math.abs(l));
      }
    }
  }
  return {
    count: squares.length,
    indices: new Int32Array(indices),
    vectors: new Float64Array(vectors),
    squares: new Float64Array(squares),
    reach,
  };
}

/** exp(−iG·τ) for each wave, as real and imaginary parts. */
export function structurePhases(
  { count, indices, reach }: Waves,
  position: Vec3,
  phases: Float64Array = new Float64Array(2 * count),
): Float64Array {
  const [first, second, third] = reach.map((most, axis) =>
    Float64Array.from({ length: 4 * most + 2 }, (_, at) =>
      (at % 2 ? Math.sin : Math.cos)(-2 * Math.PI * ((at >> 1) - most) * position[axis]),
    ),
  );
  for (let g = 0; g < count; g++) {
    const i = 2 * (indices[3 * g] + reach[0]);
    const j = 2 * (indices[3 * g + 1] + reach[1]);
    const l = 2 * (indices[3 * g + 2] + reach[2]);
    const re = first[i] * second[j] - first[i + 1] * second[j + 1];
    const im = first[i] * second[j + 1] + first[i + 1] * second[j];
    phases[2 * g] = re * third[l] - im * third[l + 1];
    phases[2 * g + 1] = re * third[l + 1] + im * third[l];
  }
  return phases;
}

/** The distinct pairs of first two indices. Waves are listed stick by stick. */
export function stickCount({ count, indices }: Waves): number {
  let sticks = 1;
  for (let at = 3; at < 3 * count; at += 3)
    if (indices[at] !== indices[at - 3] || indices[at + 1] !== indices[at - 2]) sticks++;
  return sticks;
}
