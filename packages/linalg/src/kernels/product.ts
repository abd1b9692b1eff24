// Products of batches. A batch holds one column-major complex matrix of order n in each lane.
import { kernel, times, type Builder } from '../codegen/builder.js';
import type { Int } from '../codegen/values.js';

/** The rows and columns of results that stay in registers. */
function tileShape({ target }: Builder): [number, number] {
  return target.registers === 32 ? [3, 3] : [3, 2];
}

interface Operands {
  n: Int;
  columns: Int;
  a: Int;
  b: Int;
  c: Int;
}

function multiplyOnce(k: Builder, { n, columns, a, b, c }: Operands, adjoint: boolean, lower: boolean): void {
  const [height, tileWidth] = tileShape(k);
  const columnBytes = n.mul(k.complexBytes);
  k.tiles(columns, tileWidth, (column, width) => {
    const offsets = times(width, (j) => column.add(j).mul(columnBytes));
    const rights = offsets.map((offset) => b.add(offset));
    k.for(lower ? column : 0, n, height, (row) => {
      // A tile that overhangs the last row repeats it.
      const rows = times(height, (i) => row.add(i).min(n.sub(1)));
      const lefts = rows.map((index) => a.add(index.mul(adjoint ? columnBytes : k.complexBytes)));
      const sums = times(height, () => times(width, () => k.zero()));
      k.walk(adjoint ? [...rights, ...lefts] : rights, columnBytes, k.complexBytes, (addresses) => {
        const factors = times(width, (j) => k.loadComplex(addresses[j]));
        lefts.forEach((address, i) => {
          const left = k.loadComplex(adjoint ? addresses[width + i] : address);
          sums[i].forEach((sum, j) =>
            sum.set(adjoint ? sum.plusConjugateProduct(left, factors[j]) : sum.plusProduct(left, factors[j])),
          );
          if (!adjoint) address.increase(columnBytes);
        });
      });
      rows.forEach((index, i) => {
        const start = c.add(index.mul(k.complexBytes));
        sums[i].forEach((sum, j) => k.store(start.add(offsets[j]), sum));
      });
    });
  });
}

/** The first `columns` columns of `count` products. The results follow one another from `c`. */
const productKernel = (adjoint: boolean, lower: boolean) =>
  kernel(['n', 'columns', 'count', 'a', 'aStep', 'b', 'bStep', 'c'], [], (k, parameters) => {
    const { n, count, a, aStep, b, bStep, c } = parameters;
    k.for(0, count, 1, () => {
      multiplyOnce(k, parameters, adjoint, lower);
      a.increase(aStep);
      b.increase(bStep);
      c.increase(n.mul(n).mul(k.complexBytes));
    });
  });

/** C = A B */
export const multiply = productKernel(false, false);

/** C = A† B */
export const multiplyAdjoint = productKernel(true, false);

/** C = A† B on and below the diagonal, which is all that a Hermitian result needs. */
export const multiplyAdjointLower = productKernel(true, true);
