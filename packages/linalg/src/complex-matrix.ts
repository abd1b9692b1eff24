import { InputError } from '@hall/core';
import { isCount, largestSize } from '@hall/core/math';
import { Complex } from 'complex.js';
import type { ComplexLike } from './complex.js';

/** A dense complex matrix. Rows and columns count from 0. */
export class ComplexMatrix {
  /** Column by column, with each real part followed by its imaginary part, as in LAPACK. */
  readonly data: Float64Array;

  /** A matrix of zeros, or one that uses `data` without copying it. */
  constructor(
    readonly rows: number,
    readonly columns: number = rows,
    data?: Float64Array,
  ) {
    if (![rows, columns].every(isCount)) {
      throw new InputError(`a matrix cannot be ${rows}×${columns}`, 'Give two positive integers.');
    }
    this.data = data ?? new Float64Array(2 * rows * columns);
    if (this.data.length !== 2 * rows * columns) {
      throw new InputError(
        `${this.data.length} numbers do not fill a ${rows}×${columns} complex matrix`,
        `Give ${2 * rows * columns}.`,
      );
    }
  }

  static fromRows(rows: readonly (readonly ComplexLike[])[]): ComplexMatrix {
    const matrix = new ComplexMatrix(rows.length, rows[0]?.length);
    rows.forEach((row, i) => {
      if (row.length !== matrix.columns) {
        throw new InputError(`row ${i} has ${row.length} elements`, `Give ${matrix.columns}, as in row 0.`);
      }
      row.forEach((value, j) => matrix.set(i, j, value));
    });
    return matrix;
  }

  static identity(order: number): ComplexMatrix {
    const matrix = new ComplexMatrix(order);
    for (let i = 0; i < order; i++) matrix.set(i, i, 1);
    return matrix;
  }

  get(row: number, column: number): Complex {
    const at = this.place(row, column);
    return new Complex(this.data[at], this.data[at + 1]);
  }

  set(row: number, column: number, value: ComplexLike): this {
    const at = this.place(row, column);
    this.data[at] = typeof value === 'number' ? value : value.re;
    this.data[at + 1] = typeof value === 'number' ? 0 : value.im;
    return this;
  }

  /** The conjugate transpose. */
  adjoint(): ComplexMatrix {
    const { rows, columns, data } = this;
    const result = new ComplexMatrix(columns, rows);
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) {
        result.data[2 * (i * columns + j)] = data[2 * (j * rows + i)];
        result.data[2 * (i * columns + j) + 1] = 0 - data[2 * (j * rows + i) + 1];
      }
    }
    return result;
  }

  /** Whether it is square, finite and its own adjoint to within `tolerance` of its largest element. */
  isHermitian(tolerance = 1e-10): boolean {
    if (this.rows !== this.columns) return false;
    const largest = largestSize(this.data);
    const mirror = this.adjoint().data;
    return (
      largest < Infinity && this.data.every((part, at) => Math.abs(part - mirror[at]) <= tolerance * largest)
    );
  }

  private place(row: number, column: number): number {
    const inside = (index: number, length: number) => Number.isInteger(index) && index >= 0 && index < length;
    if (!inside(row, this.rows) || !inside(column, this.columns)) {
      throw new RangeError(`a ${this.rows}×${this.columns} matrix has no element (${row}, ${column})`);
    }
    return 2 * (column * this.rows + row);
  }
}
