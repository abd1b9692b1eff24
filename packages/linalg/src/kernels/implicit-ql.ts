// Eigenvalues and eigenvectors of real symmetric tridiagonal matrices, by QL sweeps with Wilkinson's shift.
// Each lane splits where its own matrix does and is left untouched elsewhere, so lanes are independent.
import { kernel, type Builder } from '../codegen/builder.js';
import type { Int, Real } from '../codegen/values.js';

/** Convergence is cubic and takes two or three sweeps; beyond this the eigenvalue becomes NaN. */
export const MAX_SWEEPS = 60;

/** Below this, f² + g² defines no rotation. */
export const NEGLIGIBLE_ROTATION = 1e-280;

interface Tridiagonal {
  n: Int;
  d: (index: Int) => Int;
  e: (index: Int) => Int;
  /** The eigenvectors so far, real and column-major. */
  z: Int;
}

function rotateColumns(k: Builder, { n, z }: Tridiagonal, i: Int, c: Real, s: Real): void {
  const columnBytes = n.mul(k.realBytes);
  const left = z.add(i.mul(columnBytes));
  k.walk([left, left.add(columnBytes)], columnBytes, k.realBytes, (addresses) => {
    const [x, y] = addresses.map((address) => k.load(address));
    k.store(addresses[0], c.mul(x).sub(s.mul(y)));
    k.store(addresses[1], s.mul(x).add(c.mul(y)));
  });
}

/** One sweep over the block from `l` to each lane's `end`, whose last diagonal element is `corner`. */
function sweep(k: Builder, matrix: Tridiagonal, l: Int, end: Real, corner: Real): void {
  const { n, d, e } = matrix;
  const running = end.greater(k.real(l));
  const dl = k.load(d(l));
  const el = k.load(e(l)).where(running, 1);
  const ratio = k
    .load(d(l.add(1)))
    .sub(dl)
    .div(el.mul(2));
  const radius = ratio.mul(ratio).add(1).sqrt();
  const g = corner.sub(dl).add(el.div(ratio.add(radius.neg().where(ratio.less(0), radius))));
  const [s, c, p] = [1, 1, 0].map((value) => k.real(value));
  k.countDown(n.sub(2), l, (i) => {
    const inside = k.real(i).less(end);
    k.if(inside, () => {
      const next = i.add(1);
      const ei = k.load(e(i));
      const f = s.mul(ei);
      const b = c.mul(ei);
      const square = f.mul(f).add(g.mul(g));
      const turns = inside.and(square.greater(NEGLIGIBLE_ROTATION));
      // Each step waits for the last, so the root and the quotient are taken side by side.
      const [r, quotient] = [square.sqrt(), square.reciprocal().where(turns, 0)];
      const sine = f.mul(quotient).mul(r);
      const cosine = g.mul(quotient).mul(r).where(turns, 1);
      k.store(e(next), r.where(k.real(next).less(end), k.load(e(next))));
      const lowered = k.load(d(next)).sub(p);
      // ((d_i − lowered) sin + 2 b cos)/r
      const t = k
        .load(d(i))
        .sub(lowered)
        .mul(f)
        .add(g.mul(b.add(b)))
        .mul(quotient);
      p.set(f.mul(t));
      k.store(d(next), lowered.add(p));
      g.set(g.mul(t).sub(b).where(turns, b.where(inside, g)));
      s.set(sine.where(inside, 1));
      c.set(cosine);
      rotateColumns(k, matrix, i, cosine, sine);
    });
  });
  k.store(d(l), k.load(d(l)).sub(p));
  k.store(e(l), g.where(running, k.load(e(l))));
}

/** Leaves the eigenvalues, unsorted, in `diagonal` and the eigenvectors in `z`. */
export const diagonaliseTridiagonal = kernel(['n', 'diagonal', 'offDiagonal', 'z'], [], (k, parameters) => {
  const { n, diagonal, offDiagonal, z } = parameters;
  const d = (index: Int) => diagonal.add(index.mul(k.realBytes));
  const e = (index: Int) => offDiagonal.add(index.mul(k.realBytes));
  k.for(0, n.mul(n).mul(k.realBytes), k.realBytes, (offset) => k.store(z.add(offset), k.real(0)));
  const norm = k.real(0);
  k.for(0, n, 1, (i) => {
    k.store(z.add(i.mul(n.add(1)).mul(k.realBytes)), k.real(1));
    norm.set(
      norm.max(
        k
          .load(d(i))
          .abs()
          .add(k.load(e(i)).abs()),
      ),
    );
  });
  const negligible = norm.mul(Number.EPSILON / 2);

  k.for(0, n.sub(1), 1, (l) => {
    const [end, corner] = [k.real(0), k.real(0)];
    const sweeps = k.int(0);
    const unconverged = () => k.load(e(l)).abs().greater(negligible);
    k.while(
      () => unconverged().any().and(sweeps.less(MAX_SWEEPS)),
      () => {
        k.countDown(n.sub(1), l, (m) => {
          const splits = k.load(e(m)).abs().atMost(negligible);
          end.set(k.real(m).where(splits, end));
          corner.set(k.load(d(m)).where(splits, corner));
        });
        sweep(k, { n, d, e, z }, l, end, corner);
        sweeps.increase(1);
      },
    );
    k.store(d(l), k.real(NaN).where(unconverged(), k.load(d(l))));
  });
});

/** Writes the eigenvalues times `scale` in ascending order, and their columns of `z` as real parts of `u`. */
export const sortEigenpairs = kernel(
  ['n', 'unsorted', 'scale', 'z', 'values', 'u', 'scratch'],
  [],
  (k, { n, unsorted, scale, z, values, u, scratch }) => {
    const listBytes = n.mul(k.realBytes);
    k.for(0, listBytes, k.realBytes, (own) => {
      const value = k.load(unsorted.add(own));
      const rank = k.real(0);
      k.for(0, own, k.realBytes, (other) =>
        rank.increase(k.real(1).where(k.load(unsorted.add(other)).atMost(value), 0)),
      );
      k.for(own, listBytes, k.realBytes, (other) =>
        rank.increase(k.real(1).where(k.load(unsorted.add(other)).less(value), 0)),
      );
      k.store(scratch, rank);
      k.store(scratch, value.mul(k.load(scale)), k.realBytes);
      const source = z.add(own.mul(n));
      k.for(0, k.realBytes, 8, (lane) => {
        const place = k.truncate(k.loadScalar(scratch.add(lane))).mul(k.realBytes);
        k.store(values.add(place).add(lane), k.loadScalar(scratch.add(lane), k.realBytes));
        const target = u.add(place.mul(n).mul(2)).add(lane);
        k.for(lane, listBytes, k.realBytes, (row) => {
          k.store(target, k.loadScalar(source.add(row)));
          target.increase(k.complexBytes);
        });
      });
    });
  },
);
