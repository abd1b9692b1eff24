// Sums of matrices. `count` matrices lie in a row.
import { Complex, kernel } from '@hall/linalg/kernels';

/** Y ← Y + (re + i·im) X */
export const addMultiple = kernel(['n', 'count', 'x', 'y'], ['re', 'im'], (k, { n, count, x, y, re, im }) => {
  const factor = new Complex(k.real(re), k.real(im));
  k.walk([x, y], n.mul(n).mul(count).mul(k.complexBytes), k.complexBytes, ([from, to]) =>
    k.store(to, k.loadComplex(to).plusProduct(factor, k.loadComplex(from))),
  );
});

/** Y ← Y + X† for one matrix. */
export const addAdjoint = kernel(['n', 'x', 'y'], [], (k, { n, x, y }) => {
  const columnBytes = n.mul(k.complexBytes);
  k.for(0, columnBytes, k.complexBytes, (row) => {
    const source = x.add(row);
    k.walk([y], columnBytes, k.complexBytes, ([target]) => {
      k.store(target, k.loadComplex(target).add(k.loadComplex(source).conjugate()));
      source.increase(columnBytes);
    });
    y.increase(columnBytes);
  });
});

/** out[column][0] = 1. The step counts reals. */
export const storeOnes = kernel(['columns', 'out', 'columnStep'], [], (k, { columns, out, columnStep }) => {
  k.for(0, columns, 1, (column) => k.store(out.add(column.mul(columnStep).mul(k.realBytes)), k.real(1)));
});
