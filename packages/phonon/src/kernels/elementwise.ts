import { kernel } from '@hall/linalg/kernels';

/** Z_ij ← Z_ij + X_ij Y_ij for one matrix. */
export const addElementProducts = kernel(['n', 'x', 'y', 'z'], [], (k, { n, x, y, z }) => {
  k.walk([x, y, z], n.mul(n).mul(k.complexBytes), k.complexBytes, ([left, right, sum]) =>
    k.store(sum, k.loadComplex(sum).plusProduct(k.loadComplex(left), k.loadComplex(right))),
  );
});
