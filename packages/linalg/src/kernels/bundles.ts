// Products of matrices whose columns lie side by side in bundles of eight, as bundles.ts describes.
// One factor is read as whole vectors and the other is broadcast, so nothing is packed.
import { kernel, times, type Builder } from '../codegen/builder.js';
import { Complex } from '../codegen/complex.js';
import type { Int, Real } from '../codegen/values.js';

const COLUMNS = 8;
const ROW_BYTES = 16 * COLUMNS;

/** The rows of a tile of results, one vector wide, that stays in registers. */
const tileRows = ({ target }: Builder): number => (target.registers === 32 ? 8 : 4);

function element(k: Builder, address: Int, row: number, column: number): Complex {
  const offset = row * ROW_BYTES + 8 * (2 * column - (column % k.lanes));
  return new Complex(k.broadcast(address, offset), k.broadcast(address, offset + k.realBytes));
}

/** C ← keep C + factor sums */
function storeTile(k: Builder, c: Int, sums: Complex[], keep: Real, factor: Real): void {
  const [kept, scale] = [k.real(keep), k.real(factor)];
  sums.forEach((sum, row) =>
    k.store(
      c,
      k
        .loadComplex(c, row * ROW_BYTES)
        .scale(kept)
        .add(sum.scale(scale)),
      row * ROW_BYTES,
    ),
  );
}

/** C ← keep C + factor A† B, for some bundles of A and one of B. */
export const bundleOverlap = kernel(
  ['rows', 'bundles', 'a', 'aStep', 'b', 'c'],
  ['keep', 'factor'],
  (k, { rows, bundles, a, aStep, b, c, keep, factor }) => {
    const height = tileRows(k);
    k.for(0, bundles, 1, () => {
      k.for(0, COLUMNS, height, (top) =>
        k.for(0, ROW_BYTES, k.complexBytes, (part) => {
          const sums = times(height, () => k.zero());
          k.walk([a.add(top.mul(16)), b.add(part)], rows.mul(ROW_BYTES), ROW_BYTES, ([left, right]) => {
            const vector = k.loadComplex(right);
            sums.forEach((sum, i) => sum.set(sum.plusConjugateProduct(element(k, left, 0, i), vector)));
          });
          storeTile(k, c.add(top.mul(ROW_BYTES)).add(part), sums, keep, factor);
        }),
      );
      a.increase(aStep);
      c.increase(COLUMNS * ROW_BYTES);
    });
  },
);

/** C ← keep C + factor A B, where A has `depth` bundles, and B and C have `bundles`. */
export const bundleProduct = kernel(
  ['rows', 'depth', 'bundles', 'a', 'aStep', 'b', 'bStep', 'c', 'cStep'],
  ['keep', 'factor'],
  (k, { rows, depth, bundles, a, aStep, b, bStep, c, cStep, keep, factor }) => {
    const height = tileRows(k);
    k.for(0, rows.mul(ROW_BYTES), height * ROW_BYTES, (top) =>
      k.for(0, bundles, 1, (bundle) =>
        k.for(0, ROW_BYTES, k.complexBytes, (part) => {
          const sums = times(height, () => k.zero());
          const [left, right] = [a.add(top), b.add(bundle.mul(bStep)).add(part)];
          k.for(0, depth, 1, () => {
            k.for(0, ROW_BYTES, k.complexBytes, (group) => {
              const first = left.add(group);
              k.walk([first], k.int(k.realBytes), 8, ([column]) => {
                const vector = k.loadComplex(right);
                sums.forEach((sum, i) => sum.set(sum.plusProduct(element(k, column, i, 0), vector)));
                right.increase(ROW_BYTES);
              });
            });
            left.increase(aStep);
          });
          storeTile(k, c.add(bundle.mul(cStep)).add(top).add(part), sums, keep, factor);
        }),
      ),
    );
  },
);

/** y ← keep y + factor x, for `length` doubles, which are whole vectors. */
export const addScaled = kernel(
  ['length', 'x', 'y'],
  ['keep', 'factor'],
  (k, { length, x, y, keep, factor }) => {
    const [kept, scale] = [k.real(keep), k.real(factor)];
    k.walk([x, y], length.mul(8), k.realBytes, ([from, to]) =>
      k.store(to, k.load(to).mul(kept).add(k.load(from).mul(scale))),
    );
  },
);

/** Writes the lanes of Σ x y, for `length` doubles, which are whole rows of a bundle. */
export const laneProducts = kernel(['length', 'x', 'y', 'sums'], [], (k, { length, x, y, sums }) => {
  const [even, odd] = times(2, () => k.real(0));
  k.walk([x, y], length.mul(8), k.complexBytes, ([left, right]) => {
    even.increase(k.load(left).mul(k.load(right)));
    odd.increase(k.load(left, k.realBytes).mul(k.load(right, k.realBytes)));
  });
  k.store(sums, even.add(odd));
});
