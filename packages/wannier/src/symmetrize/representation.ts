// How an operation g acts on the basis: g |a, i⟩ = Σ_j |ga, j⟩ D_ji, with D = C_ga† U C_a for the columns
// C_a of the functions of shell a.
import type { Mat3, Vec3 } from '@hall/core';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { cartesianRotation, operationKey, symmetricLattice } from '@hall/symmetry/point-groups';
import type { Crystal } from './crystal.js';
import { type Element, notClosed } from './elements.js';
import { operationMatrix, orbitalColumns } from './harmonic-space.js';

/** The share of a function that an operation may take out of the basis: axes typed to two digits pass. */
const LEAKAGE = 0.02;

export interface ShellImage {
  readonly shell: number;
  readonly cell: Vec3;
  readonly matrix: ComplexMatrix;
}

const withData = ({ rows, columns }: ComplexMatrix, data: Float64Array): ComplexMatrix =>
  new ComplexMatrix(rows, columns, data);

/** Newton's step towards Löwdin's orthonormal columns: C (3 − C†C)/2. */
function straightened(columns: ComplexMatrix): ComplexMatrix {
  const cubed = multiply(columns, multiply(columns.adjoint(), columns)).data;
  return withData(
    columns,
    columns.data.map((value, at) => (3 * value - cubed[at]) / 2),
  );
}

export class Representation {
  /** The lattice of which the operations are exact rotations. */
  readonly lattice: Mat3;
  private columns: ComplexMatrix[];
  private readonly matrices = new Map<string, ComplexMatrix>();

  constructor(
    private readonly crystal: Crystal,
    private readonly group: readonly Element[],
  ) {
    const { lattice, shells, basis, spins } = crystal;
    this.lattice = symmetricLattice(lattice, group);
    this.columns = shells.map(({ members }) =>
      orbitalColumns(
        members.map((index) => basis[index]),
        spins === 'spinors',
      ),
    );
    this.columns = this.columns.map(straightened).map(straightened).map(straightened);
  }

  /** For each shell, where it goes and its matrix D. */
  imagesOf(element: Element): ShellImage[] {
    return this.crystal.shells.map(({ members }, from) => {
      const { shell, cell, moved } = this.move(element, from);
      const matrix = multiply(this.columns[shell].adjoint(), moved);
      members.forEach((index, column) => {
        const kept =
          Math.hypot(...matrix.data.subarray(2 * column * matrix.rows, 2 * (column + 1) * matrix.rows)) ** 2;
        if (kept > 1 - LEAKAGE) return;
        throw notClosed(
          `an operation turns ${Math.round(100 * (1 - kept))}% of function ${index + 1} into orbitals that the model lacks`,
        );
      });
      return { shell, cell, matrix };
    });
  }

  /**
   * A part of a shell, such as t2g, is closed only as exactly as its axes and the lattice were typed. This
   * turns each into the nearest space that is closed to rounding, by projecting it on its images.
   */
  closeExactly(): this {
    for (let pass = 0, change = 1; pass < 10 && change > 1e-14; pass++) {
      const sums = this.columns.map(({ data }) => new Float64Array(data.length));
      for (const element of this.group) {
        this.columns.forEach((_, from) => {
          const { shell, moved } = this.move(element, from);
          const projected = multiply(moved, multiply(moved.adjoint(), this.columns[shell]));
          projected.data.forEach((value, at) => (sums[shell][at] += value / this.group.length));
        });
      }
      change = 0;
      this.columns = this.columns.map((old, shell) => {
        const closed = straightened(straightened(withData(old, sums[shell])));
        change = closed.data.reduce(
          (most, value, at) => Math.max(most, Math.abs(value - old.data[at])),
          change,
        );
        return closed;
      });
    }
    return this;
  }

  private move(element: Element, from: number): { shell: number; cell: Vec3; moved: ComplexMatrix } {
    const { shells, shellsAt, spins } = this.crystal;
    const key = operationKey(element);
    if (!this.matrices.has(key)) {
      this.matrices.set(
        key,
        operationMatrix(cartesianRotation(element, this.lattice), element.timeReversal, spins === 'spinors'),
      );
    }
    const { site } = shells[from];
    const { index, cell } = element.sites[site];
    const own = this.columns[from];
    const columns = element.timeReversal
      ? withData(
          own,
          own.data.map((value, at) => (at % 2 ? -value : value)),
        )
      : own;
    return {
      shell: shellsAt[index][shellsAt[site].indexOf(from)],
      cell,
      moved: multiply(this.matrices.get(key)!, columns),
    };
  }
}
