// Householder reduction A = Q T Q† to a real tridiagonal T, with Q = H_0 H_1 … and H_j = 1 − τ_j v_j v_j†.
import { kernel, times, type Builder } from '../codegen/builder.js';
import { Complex } from '../codegen/complex.js';
import type { Int, Real } from '../codegen/values.js';

/** Below this squared norm, against a largest element of 1, a column is zero and needs no reflection. */
export const NEGLIGIBLE_COLUMN = 1e-100;

/** Divides the lower triangle by its largest part, so that no square can overflow, and returns that. */
function normalise(k: Builder, n: Int, a: Int): Real {
  const columnBytes = n.mul(k.complexBytes);
  const forEachElement = (visit: (address: Int) => void) =>
    k.for(0, n, 1, (j) => {
      const column = a.add(j.mul(columnBytes));
      k.for(j.mul(k.complexBytes), columnBytes, k.complexBytes, (row) => visit(column.add(row)));
    });
  const largest = k.real(1e-300);
  forEachElement((address) => {
    const { re, im } = k.loadComplex(address);
    largest.set(largest.max(re.abs().max(im.abs())));
  });
  const factor = largest.reciprocal();
  forEachElement((address) => k.store(address, k.loadComplex(address).scale(factor)));
  return largest;
}

/** Overwrites x, from byte `top` to `end`, with the v for which H† x = β e_1. */
function makeReflector(k: Builder, x: Int, top: Int, end: Int): { beta: Real; tau: Complex } {
  const squaredNorm = k.real(0);
  k.for(top, end, k.complexBytes, (row) => squaredNorm.increase(k.loadComplex(x.add(row)).squaredNorm()));
  const live = squaredNorm.greater(NEGLIGIBLE_COLUMN);
  const alpha = k.loadComplex(x.add(top));
  const length = squaredNorm.where(live, 1).sqrt();
  const beta = length.where(alpha.re.less(0), length.neg());
  const pivot = new Complex(alpha.re.sub(beta), alpha.im);
  const inverse = pivot.conjugate().scale(pivot.squaredNorm().reciprocal());
  k.store(x.add(top), new Complex(k.real(1), k.real(0)));
  k.for(top.add(k.complexBytes), end, k.complexBytes, (row) =>
    k.store(x.add(row), k.loadComplex(x.add(row)).mul(inverse)),
  );
  return { beta: beta.where(live, 0), tau: pivot.scale(k.real(-1).div(beta).where(live, 0)) };
}

/** A ← H† A H on the lower triangle from row and column `first`. `w` is scratch for one column. */
function reflect(k: Builder, n: Int, a: Int, first: Int, v: Int, tau: Complex, w: Int): void {
  const step = k.complexBytes;
  const end = n.mul(step);
  const forEachRow = (from: Int, columns: Int[], visit: (values: Complex[], addresses: Int[]) => void) =>
    k.walk(
      columns.map((column) => column.add(from)),
      end.sub(from),
      step,
      (addresses) =>
        visit(
          addresses.map((address) => k.loadComplex(address)),
          addresses,
        ),
    );
  const forEachColumn = (visit: (column: Int, diagonal: Int) => void) =>
    k.for(first, n, 1, (j) => visit(a.add(j.mul(end)), j.mul(step)));
  const top = first.mul(step);

  // w = A v
  k.for(top, end, step, (row) => k.store(w.add(row), k.zero()));
  const quadraticForm = k.real(0);
  forEachColumn((column, diagonal) => {
    const vj = k.loadComplex(v.add(diagonal));
    const sum = vj.scale(k.load(column.add(diagonal)));
    forEachRow(diagonal.add(step), [column, v, w], ([element, vi, wi], addresses) => {
      sum.set(sum.plusConjugateProduct(element, vi));
      k.store(addresses[2], wi.plusProduct(element, vj));
    });
    const wj = sum.add(k.loadComplex(w.add(diagonal)));
    k.store(w.add(diagonal), wj);
    quadraticForm.increase(vj.re.mul(wj.re).add(vj.im.mul(wj.im)));
  });

  // w ← ½ |τ|² (v† A v) v − τ A v, after which A ← A + v w† + w v†
  const along = quadraticForm.mul(tau.squaredNorm()).mul(0.5);
  const minusTau = tau.scale(-1);
  forEachRow(top, [v, w], ([vi, wi], addresses) =>
    k.store(addresses[1], vi.scale(along).plusProduct(minusTau, wi)),
  );
  forEachColumn((column, diagonal) => {
    const [vj, wj] = [v, w].map((vector) => k.loadComplex(vector.add(diagonal)));
    forEachRow(diagonal, [column, v, w], ([element, vi, wi], [address]) =>
      k.store(address, element.plusConjugateProduct(wj, vi).plusConjugateProduct(vj, wi)),
    );
  });
}

/** Reads the lower triangle of `a` and leaves the v_j there. T is A's divided by `scale`. */
export const tridiagonalise = kernel(
  ['n', 'a', 'diagonal', 'offDiagonal', 'taus', 'scale', 'scratch'],
  [],
  (k, { n, a, diagonal, offDiagonal, taus, scale, scratch }) => {
    const columnBytes = n.mul(k.complexBytes);
    k.store(scale, normalise(k, n, a));
    k.for(0, n, 1, (j) => {
      const column = a.add(j.mul(columnBytes));
      const entry = j.mul(k.realBytes);
      const next = j.add(1);
      k.store(diagonal.add(entry), k.load(column.add(j.mul(k.complexBytes))));
      k.store(offDiagonal.add(entry), k.real(0));
      k.if(next.less(n), () => {
        const { beta, tau } = makeReflector(k, column, next.mul(k.complexBytes), columnBytes);
        k.store(offDiagonal.add(entry), beta);
        k.store(taus.add(j.mul(k.complexBytes)), tau);
        reflect(k, n, a, next, column, tau, scratch);
      });
    });
  },
);

/** U ← Q U, for a U of which only the real parts are set. */
export const applyReflectors = kernel(['n', 'reflectors', 'taus', 'u'], [], (k, parameters) => {
  const { n, reflectors, taus, u } = parameters;
  const step = k.complexBytes;
  const columnBytes = n.mul(step);
  k.tiles(n, { 32: 4, 16: 3, 14: 2 }[k.target.registers], (first, width) => {
    const columns = times(width, (j) => u.add(first.add(j).mul(columnBytes)));
    k.for(0, columnBytes, step, (row) =>
      columns.forEach((column) => k.store(column.add(row), k.real(0), k.realBytes)),
    );
    k.countDown(n.sub(2), 0, (j) => {
      const v = reflectors.add(j.mul(columnBytes));
      const top = j.add(1).mul(step);
      const forEachElement = (visit: (vi: Complex, address: Int, column: number) => void) =>
        k.walk(
          [v, ...columns].map((column) => column.add(top)),
          columnBytes.sub(top),
          step,
          ([own, ...addresses]) => {
            const vi = k.loadComplex(own);
            addresses.forEach((address, c) => visit(vi, address, c));
          },
        );
      const overlaps = columns.map(() => k.zero());
      forEachElement((vi, address, c) =>
        overlaps[c].set(overlaps[c].plusConjugateProduct(vi, k.loadComplex(address))),
      );
      const minusTau = k.loadComplex(taus.add(j.mul(step))).scale(-1);
      const amounts = overlaps.map((overlap) => overlap.mul(minusTau));
      forEachElement((vi, address, c) =>
        k.store(address, k.loadComplex(address).plusProduct(vi, amounts[c])),
      );
    });
  });
});
