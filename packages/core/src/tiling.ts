// A supercell with lattice M·A. A cell of the crystal is t + R·M, for one of its copies t and a supercell R.
import { InputError } from './errors.js';
import { determinant, inverse, mat3, toCartesian, vec3, type Mat3, type Vec3 } from './geometry.js';
import { MAX_CELL_INDEX } from './operator-builder.js';
import { isVec3, minus } from './vectors.js';

export const HOME: Vec3 = [0, 0, 0];

/** Leaves room for sums of a few cells. */
const KEY_SPAN = 16 * MAX_CELL_INDEX;

/** One number for a cell, with key(R + R′) = key(R) + key(R′): zero for the home cell, and odd in R. */
export const cellKey = (cell: Vec3): number => (cell[0] * KEY_SPAN + cell[1]) * KEY_SPAN + cell[2];

export class Tiling {
  /** The cells of the crystal that make up one supercell, starting with the home cell. */
  readonly copies: Vec3[] = [HOME];
  private readonly copyAt = new Map([[cellKey(HOME), 0]]);
  private readonly volume: number;
  private readonly adjugate: Mat3;

  constructor(private readonly matrix: Mat3) {
    this.volume = determinant(matrix);
    const inverted = inverse(matrix);
    this.adjugate = mat3((i, j) => Math.round(inverted[i][j] * this.volume));
    // Unit steps from the home cell, folded back, reach every copy; the list grows as it is walked.
    for (const copy of this.copies) {
      for (let axis = 0; axis < 3; axis++) {
        const { inside } = this.fold(vec3((i) => copy[i] + Number(i === axis)));
        if (!this.copyAt.has(cellKey(inside))) this.copyAt.set(cellKey(inside), this.copies.push(inside) - 1);
      }
    }
  }

  /** Reduced coordinates of the crystal as those of the supercell; exact for whole numbers. */
  reduce(point: Vec3): Vec3 {
    const numerators = toCartesian(point, this.adjugate);
    return vec3((axis) => numerators[axis] / this.volume + 0);
  }

  locate(cell: Vec3): { outer: Vec3; copy: number } {
    const { outer, inside } = this.fold(cell);
    return { outer, copy: this.copyAt.get(cellKey(inside))! };
  }

  private fold(cell: Vec3): { outer: Vec3; inside: Vec3 } {
    const reduced = this.reduce(cell);
    const outer = vec3((axis) => Math.floor(reduced[axis]));
    return { outer, inside: minus(cell, toCartesian(outer, this.matrix)) };
  }
}

/** Three counts, or three rows of integers, as a matrix. */
export function tilingMatrix(repeats: Vec3 | Mat3, dimensions: 2 | 3): Mat3 {
  const matrix = isVec3(repeats) ? mat3((i, j) => (i === j ? Math.max(repeats[i], 0) : 0)) : repeats;
  const isIntegerRow = (row: Vec3): boolean => isVec3(row) && row.every(Number.isInteger);
  if (!Array.isArray(matrix) || matrix.length !== 3 || !matrix.every(isIntegerRow) || !determinant(matrix)) {
    throw new InputError(
      `${JSON.stringify(repeats)} is not a supercell`,
      'Give three positive integers, or three independent rows of three integers.',
    );
  }
  if (dimensions === 2 && (matrix[0][2] || matrix[1][2] || matrix[2].join() !== '0,0,1')) {
    throw new InputError(
      'a sheet has no period along its normal',
      'Leave the third lattice vector as it is.',
    );
  }
  return matrix;
}
