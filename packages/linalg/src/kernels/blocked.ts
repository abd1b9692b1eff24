// Kernels for one large matrix, with the vectors running down its columns.
import { kernel, times } from '../codegen/builder.js';
import { Complex } from '../codegen/complex.js';
import type { Target } from '../codegen/program.js';
import type { Int } from '../codegen/values.js';

/** The vectors down a tile of a product, and the columns across it. */
function tileShape({ registers }: Target): [number, number] {
  return registers === 32 ? [3, 4] : [2, 2];
}

/** Copies a block of A into panels [depth][re, im][vector] of one tile's height. Steps are in bytes. */
export const packPanels = kernel(
  ['rows', 'depth', 'a', 'rowStep', 'depthStep', 'packed'],
  ['imaginarySign'],
  (k, { rows, depth, a, rowStep, depthStep, packed, imaginarySign }) => {
    const height = tileShape(k.target)[0] * k.lanes;
    k.for(0, rows, height, (top) => {
      const filledBytes = rows.sub(top).min(height).mul(8);
      k.for(0, depth, 1, (p) => {
        const source = a.add(top.mul(rowStep)).add(p.mul(depthStep));
        k.for(0, filledBytes, 8, (row) => {
          k.store(packed.add(row), k.loadScalar(source));
          k.store(packed.add(row), k.loadScalar(source, 8).mul(imaginarySign), 8 * height);
          source.increase(rowStep);
        });
        packed.increase(16 * height);
      });
    });
  },
);

/** C += (packed A) B, or C = (packed A) B where `accumulate` is 0. Steps are the bytes between columns. */
export const multiplyPanels = kernel(
  ['rows', 'columns', 'depth', 'packed', 'b', 'bStep', 'c', 'cStep', 'accumulate', 'scratch'],
  [],
  (k, { rows, columns, depth, packed, b, bStep, c, cStep, accumulate, scratch }) => {
    const [vectors, tileWidth] = tileShape(k.target);
    const partBytes = vectors * k.realBytes;
    k.tiles(columns, tileWidth, (column, width) => {
      const rights = times(width, (j) => b.add(column.add(j).mul(bStep)));
      const panel = packed.copy();
      k.for(0, rows, vectors * k.lanes, (top) => {
        const sums = times(width, () => times(vectors, () => k.zero()));
        k.walk(rights, depth.mul(16), 16, (factors) => {
          const lefts = times(vectors, (i) => {
            const offset = i * k.realBytes;
            return new Complex(k.load(panel, offset), k.load(panel, offset + partBytes));
          });
          sums.forEach((tile, j) => {
            const right = k.broadcastComplex(factors[j]);
            tile.forEach((sum, i) => sum.set(sum.plusProduct(lefts[i], right)));
          });
          panel.increase(2 * partBytes);
        });
        sums.forEach((tile, j) =>
          tile.forEach(({ re, im }, i) => {
            k.store(scratch, re, 2 * j * partBytes + i * k.realBytes);
            k.store(scratch, im, (2 * j + 1) * partBytes + i * k.realBytes);
          }),
        );
        const filledBytes = rows.sub(top).mul(8).min(partBytes);
        for (const adds of [0, 1]) {
          k.if(accumulate.equal(adds), () =>
            k.for(0, width, 1, (j) => {
              const target = c.add(column.add(j).mul(cStep)).add(top.mul(16));
              const source = scratch.add(j.mul(2 * partBytes));
              k.for(0, filledBytes, 8, (row) => {
                for (const part of [0, 1]) {
                  const value = k.loadScalar(source.add(row), part * partBytes);
                  k.store(target, adds ? value.add(k.loadScalar(target, 8 * part)) : value, 8 * part);
                }
                target.increase(16);
              });
            }),
          );
        }
      });
    });
  },
);

/**
 * One pass of a Householder reduction: A ← A + v w† + w v†, then p += A x, on the columns from `first`.
 * Columns and vectors are [row block][re, im][lane] over `blocks` blocks. A holds its lower triangle with
 * whole diagonal blocks; `mirrored` receives, per column, the lanes of the upper triangle's share of A x.
 */
export const updateAndMultiply = kernel(
  ['n', 'blocks', 'first', 'firstBlock', 'a', 'v', 'w', 'x', 'p', 'mirrored'],
  [],
  (k, { n, blocks, first, firstBlock, a, v, w, x, p, mirrored }) => {
    const step = k.complexBytes;
    const columnBytes = blocks.mul(step);
    k.for(firstBlock, blocks, 1, (block) => {
      const top = block.mul(k.lanes);
      const diagonal = block.mul(step);
      k.for(top.max(first), top.add(k.lanes).min(n), 1, (j) => {
        const own = diagonal.add(j.sub(top).mul(8));
        const [vj, wj, xj] = [v, w, x].map(
          (vector) => new Complex(k.broadcast(vector.add(own)), k.broadcast(vector.add(own), k.realBytes)),
        );
        const column = a.add(j.mul(columnBytes));
        const update = (row: Int) => {
          const [old, vi, wi, pi] = [column, v, w, p].map((vector) => k.loadComplex(vector.add(row)));
          const element = old.plusConjugateProduct(wj, vi).plusConjugateProduct(vj, wi);
          k.store(column.add(row), element);
          k.store(p.add(row), pi.plusProduct(element, xj));
          return element;
        };
        update(diagonal);
        const sum = k.zero();
        k.for(diagonal.add(step), columnBytes, step, (row) =>
          sum.set(sum.plusConjugateProduct(update(row), k.loadComplex(x.add(row)))),
        );
        k.store(mirrored.add(j.mul(step)), sum);
      });
    });
  },
);

/** The vectors in one column of a strip of rows. */
export const STRIP_VECTORS = 4;

/**
 * Applies QL sweeps to a real matrix stored as [strip][column][row]. `ranges` holds the first and last
 * column of each sweep, and `rotations` the cosines and sines, from the last column to the first.
 */
export const applySweeps = kernel(
  ['n', 'strips', 'z', 'sweeps', 'ranges', 'rotations'],
  [],
  (k, { n, strips, z, sweeps, ranges, rotations }) => {
    const columnBytes = STRIP_VECTORS * k.realBytes;
    k.for(0, strips, 1, () => {
      const rotation = rotations.copy();
      k.for(0, sweeps.mul(8), 8, (sweep) => {
        const [first, last] = times(2, (end) => k.loadInt(ranges.add(sweep), 4 * end));
        const column = z.add(last.mul(columnBytes));
        const carried = times(STRIP_VECTORS, (i) => k.load(column, i * k.realBytes));
        k.for(first, last, 1, () => {
          const { re: c, im: s } = k.broadcastComplex(rotation);
          column.increase(-columnBytes);
          carried.forEach((y, i) => {
            const x = k.load(column, i * k.realBytes);
            k.store(column, s.mul(x).add(c.mul(y)), columnBytes + i * k.realBytes);
            y.set(c.mul(x).sub(s.mul(y)));
          });
          rotation.increase(16);
        });
        carried.forEach((y, i) => k.store(column, y, i * k.realBytes));
      });
      z.increase(n.mul(columnBytes));
    });
  },
);
