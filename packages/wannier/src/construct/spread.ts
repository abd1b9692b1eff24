// Marzari and Vanderbilt's spread from M̃(k, b) = V(k)† M(k, b) V(k + b). The phase of each diagonal element is taken
// about the function's centre, as q_n = Im ln [M̃_nn exp(i b·τ_n)], so that no branch cut is near.
import { dot, type Vec3 } from '@hall/core';
import { minus, scaled, sumOf, total } from '@hall/core/math';
import { type Backend, ComplexMatrix, wasmBackend } from '@hall/linalg';
import { type Resident, ResidentAlgebra } from '@hall/linalg/kernels';
import { unwrappedCentres } from '../checkpoint/centres.js';
import { squaredNorm } from '../checkpoint/spn.js';
import type { BandOverlaps } from './problem.js';
import type { SpreadParts } from './types.js';

export interface Spread {
  readonly centres: Vec3[];
  readonly spreads: number[];
  readonly parts: SpreadParts;
}

const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** The overlaps in one gauge, and after any further rotation U(k) of it. */
export class GaugeOverlaps {
  private readonly algebra: ResidentAlgebra;
  private readonly size: number;
  private readonly original: Resident[][];
  private readonly current: Resident[][];
  private readonly rotations: Resident[];
  private readonly scratch: Resident;

  constructor(
    private readonly overlaps: BandOverlaps,
    gauge: readonly ComplexMatrix[],
    backend: Backend = wasmBackend,
  ) {
    const algebra = (this.algebra = new ResidentAlgebra(backend));
    const { rows: bands, columns: size } = gauge[0];
    const held = gauge.map((matrix) => algebra.hold(matrix));
    const [link, ket] = [algebra.allocate(bands, bands), algebra.allocate(bands, size)];
    this.original = overlaps.links.map((links, point) =>
      links.map(({ neighbour, overlaps: { data } }) => {
        link.data.set(data);
        return algebra.overlap(
          held[point],
          algebra.multiply(link, held[neighbour], ket),
          algebra.allocate(size, size),
        );
      }),
    );
    this.current = this.original.map((links) => links.map((matrix) => algebra.hold(matrix.copy())));
    this.rotations = held.map((matrix) => matrix.reshaped(size, size));
    [this.size, this.scratch] = [size, ket.reshaped(size, size)];
  }

  /** Replaces any rotation before it. */
  rotate(rotations: readonly ComplexMatrix[]): void {
    const { algebra, rotations: held } = this;
    rotations.forEach(({ data }, point) => held[point].data.set(data));
    this.overlaps.links.forEach((links, point) =>
      links.forEach(({ neighbour }, b) =>
        algebra.overlap(
          held[point],
          algebra.multiply(this.original[point][b], held[neighbour], this.scratch),
          this.current[point][b],
        ),
      ),
    );
  }

  /** `[point][neighbour]` */
  diagonals(): Float64Array[][] {
    const places = Array.from(
      { length: 2 * this.size },
      (_, at) => 2 * (at >> 1) * (this.size + 1) + (at & 1),
    );
    return this.current.map((links) =>
      links.map(({ data }) => Float64Array.from(places, (place) => data[place])),
    );
  }

  /** Centres that are found from the overlaps alone, in the images nearest to `near`. */
  findCentres(near?: readonly Vec3[]): Vec3[] {
    const origins = Array.from({ length: this.size }, (): Vec3 => [0, 0, 0]);
    const centres = near ?? this.spread(origins).centres;
    return unwrappedCentres(
      { ...this.overlaps, centres },
      { stencil: this.overlaps.stencil, diagonals: this.diagonals() },
    );
  }

  /** `guesses` are near the centres. */
  spread(guesses: readonly Vec3[]): Spread {
    const { size, current } = this;
    const { stencil } = this.overlaps;
    const sums = stencil.map(({ b }, neighbour) => {
      const turns = guesses.map((guess) => dot(b, guess));
      const [phases, squares, weights] = [0, 1, 2].map(() => new Float64Array(size));
      let all = 0;
      for (const links of current) {
        const { data } = links[neighbour];
        all += squaredNorm(data);
        for (let n = 0, at = 0; n < size; n++, at += 2 * (size + 1)) {
          const phase = wrapped(Math.atan2(data[at + 1], data[at]) + turns[n]);
          phases[n] += phase / current.length;
          squares[n] += phase ** 2 / current.length;
          weights[n] += (data[at] ** 2 + data[at + 1] ** 2) / current.length;
        }
      }
      return { phases, squares, weights, all: all / current.length };
    });
    const weighted = (of: (sum: (typeof sums)[number], b: Vec3) => number) =>
      stencil.reduce((sum, { b, weight }, i) => sum + weight * of(sums[i], b), 0);
    const shifts = guesses.map((_, n) =>
      total(stencil.map(({ b, weight }, i) => scaled(b, weight * sums[i].phases[n]))),
    );
    const diagonal = shifts.map((shift, n) => weighted(({ squares }) => squares[n]) - dot(shift, shift));
    const spreads = diagonal.map((part, n) => part + weighted(({ weights }) => 1 - weights[n]));
    const [whole, onDiagonal] = [spreads, diagonal].map(sumOf);
    const invariant = weighted(({ all }) => size - all);
    return {
      centres: guesses.map((guess, n) => minus(guess, shifts[n])),
      spreads,
      parts: { total: whole, invariant, diagonal: onDiagonal, offDiagonal: whole - invariant - onDiagonal },
    };
  }

  /**
   * The Hermitian G(k) for which U → U exp(i ε G) lowers Ω by ε Σ Tr G²/N. With C_mn = M̃_mn (M̃_nn* + i q_n/M̃_nn),
   * it is 2 Σ_b w_b (C − C†)/i.
   */
  descent(centres: readonly Vec3[]): ComplexMatrix[] {
    const { size } = this;
    const turns = this.overlaps.stencil.map(({ b }) => centres.map((centre) => dot(b, centre)));
    return this.current.map((links) => {
      const result = new ComplexMatrix(size);
      const sum = result.data;
      links.forEach(({ data }, neighbour) => {
        const weight = 2 * this.overlaps.stencil[neighbour].weight;
        for (let n = 0; n < size; n++) {
          const x = data[2 * n * (size + 1)];
          const y = data[2 * n * (size + 1) + 1];
          const ratio = wrapped(Math.atan2(y, x) + turns[neighbour][n]) / (x * x + y * y);
          const re = weight * (x + ratio * y);
          const im = weight * (ratio * x - y);
          for (let m = 0, at = 2 * n * size, mirrored = 2 * n; m < size; m++, at += 2, mirrored += 2 * size) {
            const real = re * data[at] - im * data[at + 1];
            const imaginary = re * data[at + 1] + im * data[at];
            sum[at] += imaginary;
            sum[at + 1] -= real;
            sum[mirrored] += imaginary;
            sum[mirrored + 1] += real;
          }
        }
      });
      return result;
    });
  }
}
