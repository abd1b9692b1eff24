import { InputError, OperatorBuilder, type RealSpaceOperator, type Vec3 } from '@hall/core';
import { cellKey, HOME, isVec3, minus } from '@hall/core/math';
import { showCell } from '../cells.js';
import type { Amplitude, ComplexValue, MatrixElement } from './definition.js';

export interface ModelShape {
  readonly orbitals: number;
  readonly spins: 1 | 2;
  readonly dimensions: 2 | 3;
}

type Complex = Exclude<ComplexValue, number>;

/** Two or three numbers as a vector; a sheet may leave out the third. */
export function padded(values: readonly number[], dimensions: number, label: string): Vec3 {
  const vector = Array.isArray(values) && values.length === 2 && dimensions === 2 ? [...values, 0] : values;
  if (isVec3(vector)) return [...vector];
  throw new InputError(
    `${label} is ${JSON.stringify(values)}`,
    `Give ${dimensions === 2 ? 'two or three' : 'three'} finite numbers.`,
  );
}

function toComplex(value: unknown, label: string): Complex {
  const { re, im } = typeof value === 'number' ? { re: value, im: 0 } : ((value ?? {}) as Complex);
  if (Number.isFinite(re) && Number.isFinite(im)) return { re, im };
  throw new InputError(`${label} is not a finite number`, 'Give a number or { re, im }.');
}

function spinBlock(amplitude: Amplitude, spins: number, label: string): Complex[][] {
  if (!Array.isArray(amplitude)) {
    const value = toComplex(amplitude, label);
    const zero = { re: 0, im: 0 };
    return spins === 1
      ? [[value]]
      : [
          [value, zero],
          [zero, value],
        ];
  }
  if (spins === 1) throw new InputError(`${label} is a matrix`, 'Give a number, or set spinful: true.');
  if (amplitude.length !== 2 || !amplitude.every((row) => Array.isArray(row) && row.length === 2)) {
    throw new InputError(`${label} is not a 2×2 matrix`, 'Give [[↑↑, ↑↓], [↓↑, ↓↓]].');
  }
  return amplitude.map((row: unknown[]) => row.map((value) => toComplex(value, label)));
}

/** Collects the elements of one Hermitian operator, each given once without its partner. */
export class ElementTable {
  private readonly builder: OperatorBuilder;
  private readonly labels = new Map<string, string>();

  /** With `diagonalRemedy`, an orbital's element with itself is refused with those words. */
  constructor(
    private readonly shape: ModelShape,
    private readonly diagonalRemedy?: string,
  ) {
    this.builder = new OperatorBuilder(shape.orbitals * shape.spins);
  }

  add({ row, column, cell: indices = HOME, value }: MatrixElement<Amplitude>, label: string): void {
    const { orbitals, spins } = this.shape;
    if (![row, column].every((index) => Number.isInteger(index) && index >= 0 && index < orbitals)) {
      throw new InputError(
        `${label} has row ${row} and column ${column}`,
        `Number the orbitals from 0 to ${orbitals - 1}.`,
      );
    }
    const cell = this.checkedCell(indices, label);
    const key = cellKey(cell);
    const earlier = this.labels.get(`${row} ${column} ${key}`);
    if (earlier) {
      throw new InputError(
        `${label} repeats ${earlier} or its Hermitian partner`,
        'Give each element once, as the sum of its terms: the partner is implied.',
      );
    }
    this.labels.set(`${row} ${column} ${key}`, label).set(`${column} ${row} ${-key}`, label);
    if (row === column && key === 0) {
      if (this.diagonalRemedy)
        throw new InputError(`${label} joins an orbital to itself`, this.diagonalRemedy);
      this.addDiagonal(row, value, label);
      return;
    }
    spinBlock(value, spins, label).forEach((values, s) =>
      values.forEach(({ re, im }, t) =>
        this.addWithPartner(cell, row * spins + s, column * spins + t, re, im),
      ),
    );
  }

  addDiagonal(orbital: number, value: Amplitude, label: string): void {
    const { spins } = this.shape;
    const block = spinBlock(value, spins, label);
    block.forEach((values, s) =>
      values.forEach(({ re, im }, t) => {
        if (Math.hypot(re - block[t][s].re, im + block[t][s].im) > 1e-12 * (1 + Math.hypot(re, im))) {
          throw new InputError(`${label} is not Hermitian`, 'Give a real number or a Hermitian matrix.');
        }
        this.addWithPartner(HOME, orbital * spins + s, orbital * spins + t, re / 2, im / 2);
      }),
    );
  }

  build(): RealSpaceOperator {
    return this.builder.build();
  }

  private addWithPartner(cell: Vec3, row: number, column: number, re: number, im: number): void {
    this.builder.add(cell, row, column, re, im).add(minus(HOME, cell), column, row, re, -im);
  }

  private checkedCell(indices: readonly number[], label: string): Vec3 {
    const cell = padded(indices, this.shape.dimensions, `the cell of ${label}`);
    if (!cell.every(Number.isInteger)) {
      throw new InputError(`the cell of ${label} is ${showCell(cell)}`, 'Give whole numbers.');
    }
    if (this.shape.dimensions === 2 && cell[2] !== 0) {
      throw new InputError(`${label} leaves the sheet`, 'Give a cell (a, b), or three lattice vectors.');
    }
    return cell;
  }
}
