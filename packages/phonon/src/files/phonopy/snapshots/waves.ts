// Between the cells R of a supercell and the wave vectors q that fit it. All data are real, so q stands for −q too.
import { dot, transpose } from '@hall/core';
import { scaled, Tiling } from '@hall/core/math';
import { ComplexMatrix } from '@hall/linalg';
import type { Supercell } from '../supercell.js';
import { multiplier, type Multiply } from './products.js';

/** One matrix for each q, from Γ on, with the row 3a + α for axis α of atom a of the primitive cell. */
export type Field = readonly ComplexMatrix[];

/** The most snapshots whose overlaps with each other are taken. */
export const OVERLAPPED = 64;

export class Waves {
  readonly order: number;
  readonly cells: number;
  /** 2 for a q that stands for a pair, else 1. */
  readonly weights: number[] = [];
  readonly multiply: Multiply;
  /** e^(iq·R) at [R][q], and its inverse. */
  private readonly phases: ComplexMatrix;
  private readonly inverse: ComplexMatrix;

  /** For fields of up to `columns` snapshots. */
  constructor(
    readonly supercell: Supercell,
    columns: number,
  ) {
    const { copies } = supercell.tiling;
    this.order = 3 * supercell.firsts.length;
    this.cells = copies.length;
    const dual = new Tiling(transpose(supercell.matrix));
    const points = dual.copies.flatMap((point, at) => {
      const opposite = dual.locate(scaled(point, -1)).copy;
      if (opposite < at) return [];
      this.weights.push(opposite === at ? 1 : 2);
      return [dual.reduce(point)];
    });
    this.phases = new ComplexMatrix(this.cells, points.length);
    this.inverse = new ComplexMatrix(points.length, this.cells);
    points.forEach((q, at) =>
      copies.forEach((cell, copy) => {
        const angle = 2 * Math.PI * dot(q, cell);
        const [re, im, share] = [Math.cos(angle), Math.sin(angle), this.weights[at] / this.cells];
        this.phases.set(copy, at, { re, im });
        this.inverse.set(at, copy, { re: share * re, im: -share * im });
      }),
    );
    const widest = Math.max(this.order, columns);
    this.multiply = multiplier(
      Math.max(this.cells * this.order * widest, this.cells * points.length, OVERLAPPED ** 2),
    );
  }

  /** Σ_R X(R) e^(iq·R), from a matrix whose column R holds X(R). */
  transformed(byCell: ComplexMatrix): Field {
    const { data, rows } = this.multiply(byCell, this.phases);
    return this.weights.map(
      (_, at) =>
        new ComplexMatrix(this.order, rows / this.order, data.subarray(2 * rows * at, 2 * rows * (at + 1))),
    );
  }

  /** The reverse. Only the real parts of the result have a meaning. */
  byCell(field: Field): ComplexMatrix {
    const all = new ComplexMatrix(field[0].data.length / 2, field.length);
    field.forEach(({ data }, at) => all.data.set(data, at * data.length));
    return this.multiply(all, this.inverse);
  }

  /** Σ_R v(R) e^(−iq·R) of three numbers for each atom of the supercell, with a column for each snapshot. */
  ofSnapshots(snapshots: readonly Float64Array[]): Field {
    const { order, supercell } = this;
    const byCell = new ComplexMatrix(order * snapshots.length, this.cells);
    supercell.sites.forEach(({ atom, cell }, index) => {
      const { copy } = supercell.tiling.locate(scaled(cell, -1));
      snapshots.forEach((vectors, snapshot) => {
        const start = 3 * atom + order * snapshot + byCell.rows * copy;
        for (let axis = 0; axis < 3; axis++) byCell.data[2 * (start + axis)] = vectors[3 * index + axis];
      });
    });
    return withoutDrift(this.transformed(byCell));
  }

  /** The sum of |X|² over all q. */
  squared(field: Field): number {
    let sum = 0;
    field.forEach(({ data }, at) => {
      for (let i = 0; i < data.length; i++) sum += this.weights[at] * data[i] * data[i];
    });
    return sum;
  }
}

/** Takes the shift of the whole crystal, or the net force, out of each column at Γ. */
export function withoutDrift(field: Field): Field {
  const [{ data, rows }] = field;
  for (let column = 0; column < data.length; column += 2 * rows) {
    for (let start = column; start < column + 6; start++) {
      let sum = 0;
      for (let at = start; at < column + 2 * rows; at += 6) sum += data[at];
      for (let at = start; at < column + 2 * rows; at += 6) data[at] -= (3 * sum) / rows;
    }
  }
  return field;
}

/** a + factor × b, with the factor drawn anew for each q and column. */
export function combined(a: Field, b: Field, factor: () => number): Field {
  return a.map(({ rows, columns, data }, at) => {
    const [sum, other] = [data.slice(), b[at].data];
    for (let start = 0; start < sum.length; start += 2 * rows) {
      const own = factor();
      for (let i = start; i < start + 2 * rows; i++) sum[i] += own * other[i];
    }
    return new ComplexMatrix(rows, columns, sum);
  });
}
