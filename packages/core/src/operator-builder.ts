import { InputError } from './errors.js';
import type { Vec3 } from './geometry.js';
import type { RealSpaceOperator } from './operator.js';

/** The most orbitals that a model may have. */
export const MAX_ORBITALS = 20_000;

/** The largest size of a component of a cell vector R. */
export const MAX_CELL_INDEX = 1000;

const CELL_SPAN = 2 * MAX_CELL_INDEX + 1;

/** The terms of one cell in the order of their arrival, in arrays that grow. */
class CellTerms {
  elements = new Uint32Array(8);
  values = new Float64Array(16);
  count = 0;

  constructor(readonly cell: Vec3) {}

  push(element: number, re: number, im: number): void {
    if (this.count === this.elements.length) {
      const { elements, values } = this;
      this.elements = new Uint32Array(2 * elements.length);
      this.values = new Float64Array(2 * values.length);
      this.elements.set(elements);
      this.values.set(values);
    }
    this.elements[this.count] = element;
    this.values[2 * this.count] = re;
    this.values[2 * this.count++ + 1] = im;
  }

  /** Sorts by element, sums repeats and drops zeros. `slots` is all zero on entry and on return. */
  merge(slots: Uint32Array): void {
    const { elements, values, count } = this;
    const sorted = elements.slice(0, count).sort();
    let distinct = 0;
    for (const element of sorted) {
      if (slots[element] !== 0) continue;
      sorted[distinct] = element;
      slots[element] = ++distinct;
    }
    const sums = new Float64Array(2 * distinct);
    for (let term = 0; term < count; term++) {
      const slot = slots[elements[term]] - 1;
      sums[2 * slot] += values[2 * term];
      sums[2 * slot + 1] += values[2 * term + 1];
    }
    this.count = 0;
    for (let slot = 0; slot < distinct; slot++) {
      slots[sorted[slot]] = 0;
      const re = sums[2 * slot];
      const im = sums[2 * slot + 1];
      if (re !== 0 || im !== 0) this.push(sorted[slot], re, im);
    }
  }
}

/** Collects terms in any order into a real-space operator. Terms for the same element add up. */
export class OperatorBuilder {
  private readonly byCell = new Map<number, CellTerms>();

  constructor(readonly size: number) {
    if (!Number.isInteger(size) || size < 1 || size > MAX_ORBITALS) {
      throw new InputError(`a model cannot have ${size} orbitals`, `Give from 1 to ${MAX_ORBITALS}.`);
    }
  }

  /** Adds re + i·im to ⟨row, 0| O |column, cell⟩. The Hermitian partner is not implied. */
  add(cell: Vec3, row: number, column: number, re: number, im = 0): this {
    if (!this.isOrbital(row) || !this.isOrbital(column)) {
      throw new InputError(
        `there is no element (${row}, ${column})`,
        `Number the orbitals from 0 to ${this.size - 1}.`,
      );
    }
    if (!Number.isFinite(re) || !Number.isFinite(im)) {
      throw new InputError(`element (${row}, ${column}) is ${re} + ${im}i`, 'Give a finite number.');
    }
    if (re !== 0 || im !== 0) this.termsOf(cell).push(row * this.size + column, re, im);
    return this;
  }

  /** The operator so far, with cells and elements in ascending order. */
  build(): RealSpaceOperator {
    const slots = new Uint32Array(this.size ** 2);
    for (const terms of this.byCell.values()) terms.merge(slots);
    const filled = [...this.byCell]
      .sort(([a], [b]) => a - b)
      .map(([, terms]) => terms)
      .filter((terms) => terms.count > 0);
    const starts = new Uint32Array(filled.length + 1);
    filled.forEach((terms, c) => (starts[c + 1] = starts[c] + terms.count));
    const elements = new Uint32Array(starts[filled.length]);
    const values = new Float64Array(2 * elements.length);
    filled.forEach((terms, c) => {
      elements.set(terms.elements.subarray(0, terms.count), starts[c]);
      values.set(terms.values.subarray(0, 2 * terms.count), 2 * starts[c]);
    });
    const cells = Int32Array.from(filled.flatMap((terms) => terms.cell));
    return { size: this.size, cells, starts, elements, values };
  }

  private isOrbital(index: number): boolean {
    return Number.isInteger(index) && index >= 0 && index < this.size;
  }

  private termsOf(cell: Vec3): CellTerms {
    let key = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (!Number.isInteger(cell[axis]) || Math.abs(cell[axis]) > MAX_CELL_INDEX) {
        throw new InputError(
          `(${cell.join(', ')}) is not a cell`,
          `Give three integers from -${MAX_CELL_INDEX} to ${MAX_CELL_INDEX}.`,
        );
      }
      key = key * CELL_SPAN + cell[axis];
    }
    let terms = this.byCell.get(key);
    if (!terms) this.byCell.set(key, (terms = new CellTerms([cell[0], cell[1], cell[2]])));
    return terms;
  }
}
