import type { Vec3 } from './geometry.js';

/**
 * The nonzero elements O_ij(R) = ⟨i, 0| O |j, R⟩ of a lattice-periodic operator, grouped by cell R.
 * Its Bloch matrix is O(k) = Σ_R exp(2πi k·R) O(R), with k and R in reduced coordinates.
 */
export interface RealSpaceOperator {
  /** The number of orbitals. */
  readonly size: number;
  /** Three integers for each cell. No cell occurs twice. */
  readonly cells: Int32Array;
  /** Cell c holds the terms from `starts[c]` up to, but not including, `starts[c + 1]`. */
  readonly starts: Uint32Array;
  /** i·size + j for each term. No element occurs twice in a cell. */
  readonly elements: Uint32Array;
  /** The real and the imaginary part of each term. */
  readonly values: Float64Array;
}

/** The Cartesian x, y and z components of an operator. */
export type VectorOperator = readonly [RealSpaceOperator, RealSpaceOperator, RealSpaceOperator];

export type TermVisitor = (cell: Vec3, row: number, column: number, re: number, im: number) => void;

/** Visits every term. The terms of one cell come together and share one `cell` object. */
export function forEachTerm(operator: RealSpaceOperator, visit: TermVisitor): void {
  const { size, cells, starts, elements, values } = operator;
  for (let c = 0; c + 1 < starts.length; c++) {
    const cell: Vec3 = [cells[3 * c], cells[3 * c + 1], cells[3 * c + 2]];
    for (let term = starts[c]; term < starts[c + 1]; term++) {
      const row = Math.floor(elements[term] / size);
      visit(cell, row, elements[term] - row * size, values[2 * term], values[2 * term + 1]);
    }
  }
}

export function vectorOperator(component: (axis: number) => RealSpaceOperator): VectorOperator {
  return [component(0), component(1), component(2)];
}
