// The steps of a Kubo sum that cost n². A triple is three matrices in a row, one for each axis.
import { type Builder, Complex, type Int, kernel, times } from '@hall/linalg/kernels';

function triple(k: Builder, n: Int, first: Int): Int[] {
  return times(3, (axis) => first.add(n.mul(n).mul(axis * k.complexBytes)));
}

/** V ← V − i (P − P†) for a Hermitian V. With P = A H this adds the commutator −i [A, H]. */
export const addCommutator = kernel(['n', 'p', 'v'], [], (k, { n, p, v }) => {
  const columnBytes = n.mul(k.complexBytes);
  k.for(0, n, 1, (j) => {
    const start = j.mul(columnBytes.add(k.complexBytes));
    const mirror = start.copy();
    k.for(start, j.add(1).mul(columnBytes), k.complexBytes, (own) => {
      const [pij, pji, vij] = [p.add(own), p.add(mirror), v.add(own)].map((at) => k.loadComplex(at));
      const sum = new Complex(vij.re.add(pij.im.add(pji.im)), vij.im.sub(pij.re.sub(pji.re)));
      k.store(v.add(mirror), sum.conjugate());
      k.store(v.add(own), sum);
      mirror.increase(columnBytes);
    });
  });
});

/** Gives every chain of ascending energies, each within `threshold` of the next, its mean energy. */
export const mergeDegenerate = kernel(['n', 'energies', 'merged'], ['threshold'], (k, parameters) => {
  const { n, energies, merged } = parameters;
  const threshold = k.real(parameters.threshold);
  const at = (list: Int, band: Int) => list.add(band.mul(k.realBytes));
  const joinsNext = (band: Int) =>
    k
      .load(at(energies, band), k.realBytes)
      .sub(k.load(at(energies, band)))
      .atMost(threshold);
  const mean = k.load(energies);
  const members = k.real(1);
  k.store(merged, mean);
  k.for(0, n.sub(1), 1, (band) => {
    const joins = joinsNext(band);
    const next = k.load(at(energies, band), k.realBytes);
    members.set(members.add(1).where(joins, 1));
    mean.set(mean.add(next.sub(mean).div(members)).where(joins, next));
    k.store(at(merged, band), mean, k.realBytes);
  });
  k.countDown(n.sub(2), 0, (band) => {
    mean.set(mean.where(joinsNext(band), k.load(at(merged, band))));
    k.store(at(merged, band), mean);
  });
});

/**
 * D_mn = V_mn / ((E_m − E_n)² + Γ²), or 0 where E_m = E_n, in the first `columns` columns of a triple.
 * V is Hermitian and given below its diagonal; the rest of those columns is filled in.
 */
export const divideByGaps = kernel(
  ['n', 'columns', 'energies', 'v', 'd'],
  ['squaredBroadening'],
  (k, { n, columns, energies, v, d, squaredBroadening }) => {
    const [vs, ds] = [v, d].map((first) => triple(k, n, first));
    const gamma2 = k.real(squaredBroadening);
    const element = (row: Int, column: Int) => column.mul(n).add(row).mul(k.complexBytes);
    k.for(0, columns, 1, (j) => {
      const energy = k.load(energies.add(j.mul(k.realBytes)));
      ds.forEach((matrix) => k.store(matrix.add(element(j, j)), k.zero()));
      const divide = (mirrored: boolean) => (i: Int) => {
        const gap = k.load(energies.add(i.mul(k.realBytes))).sub(energy);
        const weight = gap.mul(gap).add(gamma2).reciprocal().where(gap.greater(0), 0);
        const [own, mirror] = [element(i, j), element(j, i)];
        times(3, (axis) => {
          const value = k.loadComplex(vs[axis].add(own));
          k.store(ds[axis].add(own), value.scale(weight));
          if (!mirrored) return;
          k.store(vs[axis].add(mirror), value.conjugate());
          k.store(ds[axis].add(mirror), value.conjugate().scale(weight));
        });
      };
      k.for(j.add(1), columns, 1, divide(true));
      k.for(columns, n, 1, divide(false));
    });
  },
);

/** The same for a V whose column j belongs to band 2j, and is given whole. */
export const divideEvenBandsByGaps = kernel(
  ['n', 'columns', 'energies', 'v', 'd'],
  ['squaredBroadening'],
  (k, { n, columns, energies, v, d, squaredBroadening }) => {
    const [vs, ds] = [v, d].map((first) => triple(k, n, first));
    const listBytes = n.mul(k.realBytes);
    k.for(0, columns, 1, (j) => {
      const energy = k.load(energies.add(j.mul(2 * k.realBytes)));
      k.for(0, listBytes, k.realBytes, (band) => {
        const gap = k.load(energies.add(band)).sub(energy);
        const weight = gap
          .mul(gap)
          .add(k.real(squaredBroadening))
          .reciprocal()
          .where(gap.abs().greater(0), 0);
        const own = j.mul(listBytes).add(band).mul(2);
        times(3, (axis) => k.store(ds[axis].add(own), k.loadComplex(vs[axis].add(own)).scale(weight)));
      });
    });
  },
);

/**
 * D_mn = i w V_mn in the first `columns` columns of a triple, which are given whole. With Δ = E_m − E_n,
 * w = 1 / (cubic Δ³ + linear Δ), or `within` where Δ = 0.
 */
export const weighByGaps = kernel(
  ['n', 'columns', 'energies', 'v', 'd'],
  ['cubic', 'linear', 'within'],
  (k, { n, columns, energies, v, d, ...scalars }) => {
    const [vs, ds] = [v, d].map((first) => triple(k, n, first));
    const [cubic, linear, within] = [scalars.cubic, scalars.linear, scalars.within].map((x) => k.real(x));
    const listBytes = n.mul(k.realBytes);
    k.for(0, columns, 1, (j) => {
      const energy = k.load(energies.add(j.mul(k.realBytes)));
      k.for(0, listBytes, k.realBytes, (band) => {
        const gap = k.load(energies.add(band)).sub(energy);
        const weight = gap
          .mul(gap)
          .mul(cubic)
          .add(linear)
          .mul(gap)
          .reciprocal()
          .where(gap.abs().greater(0), within);
        const own = j.mul(listBytes).add(band).mul(2);
        times(3, (axis) => {
          const { re, im } = k.loadComplex(vs[axis].add(own)).scale(weight);
          k.store(ds[axis].add(own), new Complex(im.neg(), re));
        });
      });
    });
  },
);

/** out[column][a·aStep + b] += factor · Im ⟨x_a|y_b⟩, column by column of two triples. Steps count reals. */
export const addImaginaryOverlaps = kernel(
  ['n', 'columns', 'x', 'y', 'out', 'aStep', 'columnStep'],
  ['factor'],
  (k, { n, columns, x, y, out, aStep, columnStep, factor }) => {
    const [xs, ys] = [x, y].map((first) => triple(k, n, first));
    const columnBytes = n.mul(k.complexBytes);
    k.for(0, columns.mul(columnBytes), columnBytes, (start) => {
      const sums = times(3, () => times(3, () => k.real(0)));
      k.for(start, start.add(columnBytes), k.complexBytes, (row) => {
        // Real times imaginary parts first, then the converse: half the registers for the same loads.
        for (const part of [0, 1]) {
          const rights = ys.map((matrix) => k.load(matrix.add(row), (1 - part) * k.realBytes));
          xs.forEach((matrix, a) => {
            const left = k.load(matrix.add(row), part * k.realBytes);
            sums[a].forEach((sum, b) => sum.set(sum[part ? 'sub' : 'add'](left.mul(rights[b]))));
          });
        }
      });
      sums.forEach((row, a) => {
        const address = out.add(aStep.mul(a * k.realBytes));
        row.forEach((sum, b) => {
          const offset = b * k.realBytes;
          k.store(address, k.load(address, offset).add(sum.mul(k.real(factor))), offset);
        });
      });
      out.increase(columnStep.mul(k.realBytes));
    });
  },
);

/** out[column][a·aStep] = Re ⟨x|y_a⟩, column by column of a matrix and a triple. */
export const realOverlaps = kernel(
  ['n', 'columns', 'x', 'y', 'out', 'aStep', 'columnStep'],
  [],
  (k, { n, columns, x, y, out, aStep, columnStep }) => {
    const ys = triple(k, n, y);
    const columnBytes = n.mul(k.complexBytes);
    k.for(0, columns.mul(columnBytes), columnBytes, (start) => {
      const sums = times(3, () => k.real(0));
      k.for(start, start.add(columnBytes), k.realBytes, (part) => {
        const left = k.load(x.add(part));
        sums.forEach((sum, a) => sum.increase(left.mul(k.load(ys[a].add(part)))));
      });
      sums.forEach((sum, a) => k.store(out.add(aStep.mul(a * k.realBytes)), sum));
      out.increase(columnStep.mul(k.realBytes));
    });
  },
);

/**
 * The Kubo sum of the current {v_a, O}/2 for an O that is sparse and the same at every k:
 * out[column][3a + b] −= Im(⟨x_a| O |y_b⟩ + ⟨u| O |g_ab⟩), where `g` holds nine matrices.
 * O has `count` terms, with two indices each in `indices` and a complex number each in `values`.
 */
export const addSparseCurrent = kernel(
  ['n', 'columns', 'count', 'indices', 'values', 'u', 'x', 'y', 'g', 'out', 'columnStep'],
  [],
  (k, { n, columns, count, indices, values, u, x, y, g, out, columnStep }) => {
    const columnBytes = n.mul(k.complexBytes);
    const matrixBytes = n.mul(columnBytes);
    k.for(0, columns.mul(columnBytes), columnBytes, (start) => {
      const sums = times(9, () => k.real(0));
      const add = (index: number, left: Complex, right: Complex) =>
        sums[index].set(sums[index].plusPair(left.re.mul(right.im), 'sub', left.im.mul(right.re)));
      const forEachMatrix = (first: Int, length: number, visit: (value: Complex, index: number) => void) => {
        const address = first.copy();
        times(length, (index) => {
          visit(k.loadComplex(address), index);
          address.increase(matrixBytes);
        });
      };
      k.for(0, count.mul(8), 8, (term) => {
        const [i, j] = times(2, (n) => start.add(k.loadInt(indices.add(term), 4 * n).mul(k.complexBytes)));
        const element = k.broadcastComplex(values.add(term).add(term));
        const rights: Complex[] = [];
        forEachMatrix(y.add(j), 3, (value) => rights.push(element.mul(value)));
        forEachMatrix(x.add(i), 3, (left, a) => rights.forEach((right, b) => add(3 * a + b, left, right)));
        const left = element.mul(k.loadComplex(u.add(j)));
        forEachMatrix(g.add(i), 9, (right, index) => add(index, left, right));
      });
      sums.forEach((sum, index) => {
        const offset = index * k.realBytes;
        k.store(out, k.load(out, offset).sub(sum), offset);
      });
      out.increase(columnStep.mul(k.realBytes));
    });
  },
);

/**
 * out[column][0] = |Σ X|² over the columns so far of its degenerate group, and out[column][1] the same over all so far.
 * `values` is [band][width], of which `length` count. Column j is band j·stride, and stands for `stride` bands.
 */
export const groupNorms = kernel(
  ['columns', 'stride', 'energies', 'values', 'width', 'length', 'out'],
  [],
  (k, { columns, stride, energies, values, width, length, out }) => {
    const end = out.add(columns.mul(2 * k.realBytes));
    const [bandBytes, copies] = [stride.mul(k.realBytes), k.real(stride.mul(stride))];
    k.for(out, end, k.realBytes, (at) => k.store(at, k.real(0)));
    k.tiles(length, 3, (start, size) => {
      const [own, filled] = times(2, () => times(size, () => k.real(0)));
      const [energy, source, before] = [
        energies.copy(),
        values.add(start.mul(k.realBytes)),
        k.load(energies),
      ];
      k.for(out, end, 2 * k.realBytes, (at) => {
        const isSame = k.load(energy).equal(before);
        times(size, (c) => {
          const value = k.load(source, c * k.realBytes);
          own[c].set(own[c].where(isSame, 0).add(value));
          filled[c].increase(value);
        });
        [own, filled].forEach((sums, part) => {
          const square = sums.map((sum) => sum.mul(sum)).reduce((total, one) => total.add(one));
          k.store(at, k.load(at, part * k.realBytes).add(square.mul(copies)), part * k.realBytes);
        });
        before.set(k.load(energy));
        energy.increase(bandBytes);
        source.increase(bandBytes.mul(width));
      });
    });
  },
);
