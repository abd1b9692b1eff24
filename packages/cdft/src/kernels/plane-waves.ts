// Point by point on bundles of orbitals, whose rows are plane waves, and on the planes of a `SparseFft`.
import { type Builder, type Int, kernel, type Real, ROW_BYTES, times } from '@hall/linalg/kernels';

/** Runs `body` for each vector of a row, with its offset in the row and in a list of one double a column. */
function eachPart(k: Builder, body: (inRow: Int, inList: Int) => void): void {
  k.for(0, ROW_BYTES, k.complexBytes, (part) => body(part, part.halve()));
}

/** Walks down `rows` rows of some bundles, with the weight of each row. */
function eachRow(
  k: Builder,
  rows: Int,
  weights: Int,
  starts: Int[],
  body: (weight: Real, addresses: Int[]) => void,
): void {
  const weight = weights.copy();
  k.walk(starts, rows.mul(ROW_BYTES), ROW_BYTES, (addresses) => {
    body(k.broadcast(weight), addresses);
    weight.increase(8);
  });
}

/** y ← keep y + w x, with a weight for each row. */
export const addWeightedRows = kernel(
  ['rows', 'weights', 'x', 'y'],
  ['keep'],
  (k, { rows, weights, x, y, keep }) => {
    const kept = k.real(keep);
    eachPart(k, (part) =>
      eachRow(k, rows, weights, [x.add(part), y.add(part)], (weight, [from, to]) =>
        k.store(to, k.loadComplex(to).scale(kept).add(k.loadComplex(from).scale(weight))),
      ),
    );
  },
);

/**
 * w = K (H x − ε x), and the squared norms of H x − ε x. K is the preconditioner of Teter, Payne and Allan,
 * p/(p + 16 t⁴) with p = 27 + 18 t + 12 t² + 8 t³, where t is the row's kinetic energy over that of the column.
 */
export const preconditionedResiduals = kernel(
  ['rows', 'kinetic', 'x', 'hx', 'energies', 'w', 'norms'],
  [],
  (k, { rows, kinetic, x, hx, energies, w, norms }) =>
    eachPart(k, (part, column) => {
      const own = k.real(0.1);
      eachRow(k, rows, kinetic, [x.add(part)], (weight, [at]) =>
        own.increase(weight.mul(k.loadComplex(at).squaredNorm())),
      );
      const [energy, scale, sum] = [k.load(energies.add(column)), own.reciprocal(), k.real(0)];
      const starts = [x, hx, w].map((start) => start.add(part));
      eachRow(k, rows, kinetic, starts, (weight, [vector, image, result]) => {
        const residual = k.loadComplex(image).sub(k.loadComplex(vector).scale(energy));
        const t = weight.mul(scale);
        const [p, square] = [t.mul(8).add(12).mul(t).add(18).mul(t).add(27), t.mul(t)];
        sum.increase(residual.squaredNorm());
        k.store(result, residual.scale(p.div(p.add(square.mul(square).mul(16)))));
      });
      k.store(norms.add(column), sum);
    }),
);

/** ψ ← V ψ */
export const applyPotential = kernel(
  ['points', 'potential', 'plane'],
  [],
  (k, { points, potential, plane }) =>
    k.walk([plane], points.mul(k.complexBytes), k.complexBytes, ([at]) => {
      k.store(at, k.loadComplex(at).scale(k.broadcast(potential)));
      potential.increase(8);
    }),
);

/** ψ ← V ψ for spinors, with V↑↑, V↓↓ and the complex V↓↑ at each point. */
export const applySpinPotential = kernel(
  ['points', 'potential', 'up', 'down'],
  [],
  (k, { points, potential, up, down }) =>
    k.walk([up, down], points.mul(k.complexBytes), k.complexBytes, ([upper, lower]) => {
      const [u, d, flip] = [k.loadComplex(upper), k.loadComplex(lower), k.broadcastComplex(potential, 16)];
      k.store(upper, u.scale(k.broadcast(potential)).plusConjugateProduct(flip, d));
      k.store(lower, d.scale(k.broadcast(potential, 8)).plusProduct(flip, u));
      potential.increase(32);
    }),
);

/** Adds the lanes of each value, weighted, to consecutive doubles at `sums`, which it moves on. */
function addLanes(k: Builder, values: Real[], weights: Real, sums: Int, scratch: Int): void {
  values.forEach((value, i) => k.store(scratch, value.mul(weights), i * k.realBytes));
  values.forEach((_, i) => {
    const lanes = times(k.lanes, (lane) => k.loadScalar(scratch, i * k.realBytes + 8 * lane));
    k.store(
      sums,
      lanes.reduce((sum, lane) => sum.add(lane), k.loadScalar(sums, 8 * i)),
      8 * i,
    );
  });
  sums.increase(8 * values.length);
}

/** n += Σ f |ψ|² */
export const addDensity = kernel(
  ['points', 'weights', 'plane', 'density', 'scratch'],
  [],
  (k, { points, weights, plane, density, scratch }) =>
    k.walk([plane], points.mul(k.complexBytes), k.complexBytes, ([at]) =>
      addLanes(k, [k.loadComplex(at).squaredNorm()], k.load(weights), density, scratch),
    ),
);

/** The same for |ψ↑|², |ψ↓|² and the complex ψ↑* ψ↓. */
export const addSpinDensity = kernel(
  ['points', 'weights', 'up', 'down', 'density', 'scratch'],
  [],
  (k, { points, weights, up, down, density, scratch }) =>
    k.walk([up, down], points.mul(k.complexBytes), k.complexBytes, ([upper, lower]) => {
      const [u, d] = [k.loadComplex(upper), k.loadComplex(lower)];
      const flip = u.conjugate().mul(d);
      addLanes(k, [u.squaredNorm(), d.squaredNorm(), flip.re, flip.im], k.load(weights), density, scratch);
    }),
);

/** Copies the listed points of a plane, each times its weight, to consecutive rows of a bundle. */
export const gatherPoints = kernel(
  ['rows', 'points', 'weights', 'plane', 'target'],
  [],
  (k, { rows, points, weights, plane, target }) =>
    eachRow(k, rows, weights, [target], (weight, [row]) => {
      k.store(row, k.loadComplex(plane.add(k.loadInt(points).mul(k.complexBytes))).scale(weight));
      points.increase(4);
    }),
);
