// The part of a matrix between the atoms of a supercell that obeys its symmetry, as force constants do.
import { applyOperation, cartesianRotation, type SpaceOperation } from '@hall/symmetry';
import { ComplexMatrix } from '@hall/linalg';
import type { Field, Waves } from './waves.js';

/** (X + X†)/2, in place. */
function hermitian(matrix: ComplexMatrix): ComplexMatrix {
  const { rows, data } = matrix;
  for (let column = 0; column < rows; column++) {
    for (let row = column; row < rows; row++) {
      const [at, mirrored] = [2 * (row + rows * column), 2 * (column + rows * row)];
      const [re, im] = [(data[at] + data[mirrored]) / 2, (data[at + 1] - data[mirrored + 1]) / 2];
      data[at] = data[mirrored] = re;
      data[at + 1] = im;
      data[mirrored + 1] = -im;
    }
  }
  return matrix;
}

/** Where the block of the atoms a and b, `copy` cells apart, begins in a matrix of `Waves.byCell`. */
export const blockStart = (order: number, a: number, b: number, copy: number): number =>
  2 * (3 * a + order * (3 * b + order * copy));

/** The mean of Rᵀ X(gi, gj) R over operations g, one for each rotation R, and over the exchange of i and j. */
export function averager(waves: Waves, operations: readonly SpaceOperation[]): (field: Field) => Field {
  const { supercell, order } = waves;
  const { atoms, lattice } = supercell.cell;
  const startsUnder = (images: readonly number[]) =>
    Int32Array.from(
      supercell.firsts.flatMap((first) =>
        images.map((image) => blockStart(order, ...supercell.pairOf(images[first], image))),
      ),
    );
  const targets = startsUnder(atoms.map((_, atom) => atom));
  const actions = operations.map((operation) => ({
    rotation: Float64Array.from(cartesianRotation(operation, lattice).flat()),
    sources: startsUnder(atoms.map(({ position }) => supercell.atomAt(applyOperation(operation, position)))),
  }));
  const [step, share] = [2 * order, 1 / operations.length];
  return (field) => {
    const { rows, columns, data } = waves.byCell(field);
    const mean = new ComplexMatrix(rows, columns);
    for (const { rotation: r, sources } of actions) {
      for (let pair = 0; pair < targets.length; pair++) {
        for (let j = 0; j < 3; j++) {
          const at = sources[pair];
          const turned = (i: number) =>
            data[at + i] * r[j] + data[at + i + step] * r[3 + j] + data[at + i + 2 * step] * r[6 + j];
          const [x, y, z] = [turned(0), turned(2), turned(4)];
          for (let i = 0; i < 3; i++) {
            mean.data[targets[pair] + 2 * i + step * j] += share * (r[i] * x + r[3 + i] * y + r[6 + i] * z);
          }
        }
      }
    }
    return waves.transformed(mean).map(hermitian);
  };
}
