// The modes of oscillators with a force that depends on their velocity, and their Berry curvature.
import { Complex, kernel, times } from '@hall/linalg/kernels';

/** The broadenings at which curvatures are taken together. */
export const BROADENINGS = 3;

/** Writes the lower triangle of [[0, iω], [−iω, −2iA]], of order 2n, for the frequencies ω as [mode][lane]. */
export const gyroscopicMatrix = kernel(
  ['n', 'frequencies', 'a', 'out'],
  [],
  (k, { n, frequencies, a, out }) => {
    const half = n.mul(k.complexBytes);
    k.walk([out], half.mul(n).mul(2), k.complexBytes, ([address]) => k.store(address, k.zero()));
    k.for(0, n, 1, (j) => {
      const below = out.add(j.mul(half.mul(2).add(k.complexBytes))).add(half);
      k.store(below, k.load(frequencies.add(j.mul(k.realBytes))).neg(), k.realBytes);
      k.walk(
        [a.add(j.mul(half)), out.add(j.add(n).mul(half).mul(2)).add(half)],
        half,
        k.complexBytes,
        ([from, to]) => {
          const { re, im } = k.loadComplex(from);
          k.store(to, new Complex(im.mul(2), re.mul(-2)));
        },
      );
    });
  },
);

/** Copies the lower halves of the 2n columns of `vectors` into two matrices of order n. */
export const lowerHalves = kernel(['n', 'vectors', 'out'], [], (k, { n, vectors, out }) => {
  const half = n.mul(k.complexBytes);
  k.for(0, n.mul(2), 1, (j) =>
    k.walk(
      [vectors.add(j.mul(2).add(1).mul(half)), out.add(j.mul(half))],
      half,
      k.complexBytes,
      ([from, to]) => k.store(to, k.loadComplex(from)),
    ),
  );
});

/**
 * For the triple X_lj between the modes `rows` l and `columns` j, with g = w_j − w_l, adds
 * −2 Im(X*_a X_b) (g² − η²) / ((g² + η²)² w_j w_l) to mode j and takes it from mode l. With `within` = 1 the two
 * sets are the same, and only l > j is read. Sums are [mode][η][axis][lane]; `etas` holds each η².
 * Modes closer than `tie` are left out: their terms cancel, and would depend on their basis.
 */
export const addModeCurvature = kernel(
  ['n', 'within', 'x', 'rows', 'columns', 'rowSums', 'columnSums', 'etas'],
  ['tie'],
  (k, { n, within, x, rows, columns, rowSums, columnSums, etas, tie }) => {
    const matrices = times(3, (axis) => x.add(n.mul(n).mul(axis * k.complexBytes)));
    const sumBytes = 3 * BROADENINGS * k.realBytes;
    k.for(0, n, 1, (j) => {
      const own = k.load(columns.add(j.mul(k.realBytes)));
      const sums = times(3 * BROADENINGS, () => k.real(0));
      k.for(j.add(1).mul(within), n, 1, (l) => {
        const other = k.load(rows.add(l.mul(k.realBytes)));
        const gap = own.sub(other);
        const [square, product] = [gap.mul(gap), own.mul(other).mul(-0.5)];
        const isApart = gap.abs().greater(k.real(tie));
        const elements = matrices.map((matrix) =>
          k.loadComplex(matrix.add(j.mul(n).add(l).mul(k.complexBytes))),
        );
        const crosses = times(3, (c) => {
          const [a, b] = [elements[(c + 1) % 3], elements[(c + 2) % 3]];
          return a.re.mul(b.im).sub(a.im.mul(b.re));
        });
        const target = rowSums.add(l.mul(sumBytes));
        times(BROADENINGS, (e) => {
          const eta = k.broadcast(etas, 8 * e);
          const width = square.add(eta);
          const weight = square.sub(eta).div(width.mul(width).mul(product)).where(isApart, 0);
          crosses.forEach((cross, c) => {
            const [term, offset] = [cross.mul(weight), (3 * e + c) * k.realBytes];
            sums[3 * e + c].increase(term);
            k.store(target, k.load(target, offset).sub(term), offset);
          });
        });
      });
      const target = columnSums.add(j.mul(sumBytes));
      sums.forEach((sum, at) => k.store(target, k.load(target, at * k.realBytes).add(sum), at * k.realBytes));
    });
  },
);
