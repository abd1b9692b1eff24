// An operator as dense blocks O_ab(R) between shell a in the home cell and shell b in cell R. Here R joins
// the sites, whichever cells the functions are assigned to.
import { forEachTerm, OperatorBuilder, type RealSpaceOperator, type Vec3 } from '@hall/core';
import { cellKey, HOME, minus, plus } from '@hall/core/math';
import type { Crystal } from './crystal.js';

export interface SiteBlock {
  readonly from: number;
  readonly to: number;
  readonly cell: Vec3;
  /** Row by row, each real part followed by its imaginary part. */
  readonly values: Float64Array;
}

export class SiteBlocks {
  readonly all: SiteBlock[] = [];
  private readonly byPair = new Map<number, Map<number, Float64Array>>();

  constructor(readonly crystal: Crystal) {}

  static of(crystal: Crystal, operator: RealSpaceOperator): SiteBlocks {
    const blocks = new SiteBlocks(crystal);
    forEachTerm(operator, (cell, row, column, re, im) => blocks.addTerm(cell, row, column, re, im));
    return blocks;
  }

  find(from: number, to: number, cell: Vec3): Float64Array | undefined {
    return this.byPair.get(from * this.crystal.shells.length + to)?.get(cellKey(cell));
  }

  /** A block, which is made of zeros if it is new. */
  at(from: number, to: number, cell: Vec3): Float64Array {
    let values = this.find(from, to, cell);
    if (values) return values;
    const { shells } = this.crystal;
    const pair = from * shells.length + to;
    values = new Float64Array(2 * shells[from].members.length * shells[to].members.length);
    if (!this.byPair.has(pair)) this.byPair.set(pair, new Map());
    this.byPair.get(pair)!.set(cellKey(cell), values);
    this.all.push({ from, to, cell, values });
    return values;
  }

  /** Adds to ⟨row, 0| O |column, cell⟩, in the model's own numbering. */
  addTerm(cell: Vec3, row: number, column: number, re: number, im: number): void {
    const { functions, shells } = this.crystal;
    const bra = functions[row];
    const ket = functions[column];
    const values = this.at(bra.shell, ket.shell, plus(cell, minus(ket.cell, bra.cell)));
    const at = 2 * (bra.slot * shells[ket.shell].members.length + ket.slot);
    values[at] += re;
    values[at + 1] += im;
  }

  /** Removes ⟨index, 0| O |index, 0⟩, and gives it. */
  takeDiagonal(index: number): number {
    const { shell, slot } = this.crystal.functions[index];
    const values = this.at(shell, shell, HOME);
    const at = 2 * slot * (this.crystal.shells[shell].members.length + 1);
    const value = values[at];
    values.fill(0, at, at + 2);
    return value;
  }

  add(other: SiteBlocks, factor: number): this {
    for (const { from, to, cell, values } of other.all) {
      const sum = this.at(from, to, cell);
      for (let at = 0; at < sum.length; at++) sum[at] += factor * values[at];
    }
    return this;
  }

  /** The Frobenius norm, and the largest size of an element. */
  size(): { norm: number; largest: number } {
    let sum = 0;
    let largest = 0;
    for (const { values } of this.all) {
      for (let at = 0; at < values.length; at += 2) {
        const square = values[at] * values[at] + values[at + 1] * values[at + 1];
        sum += square;
        if (square > largest) largest = square;
      }
    }
    return { norm: Math.sqrt(sum), largest: Math.sqrt(largest) };
  }

  /** Real and imaginary parts smaller than `noise` become zero. */
  toOperator(noise: number): RealSpaceOperator {
    const { functions, shells } = this.crystal;
    const builder = new OperatorBuilder(functions.length);
    const clean = (value: number): number => (Math.abs(value) < noise ? 0 : value);
    for (const { from, to, cell, values } of this.all) {
      let at = 0;
      for (const row of shells[from].members) {
        const start = plus(cell, functions[row].cell);
        for (const column of shells[to].members) {
          builder.add(
            minus(start, functions[column].cell),
            row,
            column,
            clean(values[at++]),
            clean(values[at++]),
          );
        }
      }
    }
    return builder.build();
  }
}
