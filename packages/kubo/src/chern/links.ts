// Link variables, after Fukui, Hatsugai and Suzuki. For a group of bands U(k, k′) = det ⟨u_m(k)|u_n(k′)⟩, the
// Berry flux through a plaquette is −arg of the product of U around it, and the fluxes add up to 2π C.
import type { Block } from '@hall/linalg/kernels';
import type { Pace } from '../maps/resources.js';
import { polarDeterminant } from './determinant.js';
import type { PlaneStates } from './plane-states.js';
import type { BandExtremes } from './band-extremes.js';
import type { BandRange } from './types.js';

/** A mesh is admissible within these. The flux wraps at π, and where an overlap vanishes its phase is noise. */
export const ADMISSIBLE = { flux: Math.PI / 3, overlap: 0.7 };

/** The values of s and of t, each ascending from 0 to 1, at any spacing. */
export type Lines = readonly [number[], number[]];

export interface GroupFlux {
  /** Counted about vectors[0] × vectors[1]. */
  total: number;
  largest: number;
  smallestOverlap: number;
}

export interface LinkSums {
  readonly fluxes: GroupFlux[];
  /** For each interval of s and of t, whether it must be halved for the mesh to be admissible. */
  readonly coarse: readonly [Uint8Array, Uint8Array];
}

/** One pass over the mesh, row by row. The far edges are solved anew, since a flux does not depend on the gauge. */
export async function measureLinks(
  states: PlaneStates,
  [s, t]: Lines,
  groups: readonly BandRange[],
  spectrum: BandExtremes,
  pace: Pace,
): Promise<LinkSums> {
  const { order, lanes, multiply } = states.batch;
  const batches = Math.ceil(s.length / lanes);
  const [shifted, product, ...rows] = states.matrices(2 + 2 * batches);
  const bands = Math.max(...groups.map(([, last]) => last));
  const minor = new Float64Array(2 * Math.max(...groups.map(([first, last]) => last - first + 1)) ** 2);
  // Links are [point][group][modulus, phase]: along the row, along the one below, and up from that.
  let [along, below] = [0, 1].map(() => new Float64Array(2 * s.length * groups.length));
  const upward = along.slice();
  const fluxes = groups.map(() => ({ total: 0, largest: 0, smallestOverlap: 1 }));
  const coarse = [new Uint8Array(s.length - 1), new Uint8Array(t.length - 1)] as const;

  function link(from: Block, to: Block, firstPoint: number, count: number, out: Float64Array): void {
    multiply.adjoint(bands, 1, from.address, 0, to.address, 0, product.address);
    const overlaps = product.reals;
    for (let g = 0; g < groups.length; g++) {
      const start = groups[g][0] - 1;
      const size = groups[g][1] - start;
      for (let lane = 0; lane < count; lane++) {
        for (let column = 0, at = 0; column < size; column++) {
          const source = 2 * ((start + column) * order + start) * lanes + lane;
          for (let part = 0; part < 2 * size; part++) minor[at++] = overlaps[source + part * lanes];
        }
        polarDeterminant(minor, size, out, 2 * ((firstPoint + lane) * groups.length + g));
      }
    }
  }

  /** Each lane of `shifted` gets the states of the point after its own. */
  function shift(own: Block, next: Block): void {
    const [target, following] = [shifted.reals, next.reals];
    const length = 2 * order * bands * lanes;
    target.set(own.reals.subarray(1, length));
    for (let at = 0; at < length; at += lanes) target[at + lanes - 1] = following[at];
  }

  function addPlaquettes(j: number): void {
    for (let i = 0, at = 0; i + 1 < s.length; i++) {
      for (let g = 0; g < groups.length; g++, at += 2) {
        const right = at + 2 * groups.length;
        const turn = along[at + 1] + upward[at + 1] - below[at + 1] - upward[right + 1];
        const flux = turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
        const overlapS = Math.min(below[at], along[at]);
        const overlapT = Math.min(upward[at], upward[right]);
        const sums = fluxes[g];
        sums.total += flux;
        sums.largest = Math.max(sums.largest, Math.abs(flux));
        sums.smallestOverlap = Math.min(sums.smallestOverlap, overlapS, overlapT);
        if (Math.abs(flux) > ADMISSIBLE.flux || overlapS < ADMISSIBLE.overlap) coarse[0][i] = 1;
        if (Math.abs(flux) > ADMISSIBLE.flux || overlapT < ADMISSIBLE.overlap) coarse[1][j] = 1;
      }
    }
  }

  pace.expect(s.length * t.length);
  for (let j = 0; j < t.length; j++) {
    const [row, previous] = [(j % 2) * batches, ((j + 1) % 2) * batches];
    states.t.fill(t[j]);
    for (let b = 0; b < batches; b++) {
      const count = Math.min(lanes, s.length - b * lanes);
      for (let lane = 0; lane < count; lane++) states.s[lane] = s[b * lanes + lane];
      states.solve(count);
      spectrum.see(count);
      states.periodicParts(count, bands, rows[row + b]);
      if (j > 0) link(rows[previous + b], rows[row + b], b * lanes, count, upward);
      if (pace.count(count)) await pace.pause();
    }
    for (let b = 0; b * lanes + 1 < s.length; b++) {
      shift(rows[row + b], rows[row + Math.min(b + 1, batches - 1)]);
      link(rows[row + b], shifted, b * lanes, Math.min(lanes, s.length - 1 - b * lanes), along);
    }
    if (j > 0) addPlaquettes(j - 1);
    [along, below] = [below, along];
  }
  return { fluxes, coarse };
}
