import { OperatorBuilder, reciprocalLattice, toReduced } from '@hall/core';
import { blochMatrix, ComplexMatrix } from '@hall/linalg';
import { createBatch, fourierSum, readLane, tabulate } from '@hall/linalg/kernels';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { backends } from '../../../tools/testing/backends.js';

const lattice = [
  [2, 0.3, 0],
  [-0.4, 1.7, 0.2],
  [0.1, 0.5, 3],
];

function randomOperator(random, size, terms, range) {
  const builder = new OperatorBuilder(size);
  const pick = (count) => Math.floor((count * (random() + 1)) / 2);
  for (let term = 0; term < terms; term++) {
    const cell = [0, 1, 2].map(() => pick(2 * range + 1) - range);
    const [i, j, re, im] = [pick(size), pick(size), random(), random()];
    builder.add(cell, i, j, re, im).add(
      cell.map((r) => -r),
      j,
      i,
      re,
      -im,
    );
  }
  return builder.build();
}

/** Lines of every length, some sharing a plane and some met again later. */
function pointsOnLines(random, lengths) {
  return lengths.flatMap((length, line) =>
    Array.from({ length }, () => [random(), (line % 3) / 7, (line >> 2) / 5]),
  );
}

function evaluateAll(backend, table, points, visit) {
  const batch = createBatch(backend.createWorkspace(), table.order);
  const sum = fourierSum(batch, table);
  const flat = Float64Array.from(points.flat());
  const length = 2 * table.order ** 2;
  for (let first = 0; first < points.length; first += batch.lanes) {
    const count = Math.min(batch.lanes, points.length - first);
    sum.evaluate(flat, first, count);
    for (let lane = 0; lane < count; lane++) {
      const all = readLane(batch, sum.matrices, lane);
      visit(points[first + lane], (channel) => all.subarray(channel * length, (channel + 1) * length));
    }
  }
}

test('a Bloch matrix has the phase exp(+2πi k·R) in row i and column j', () => {
  const hop = new OperatorBuilder(2).add([1, 0, 0], 0, 1, 1).build();
  expect(
    maxDifference(
      blochMatrix(hop, [0.25, 0, 0]).data,
      ComplexMatrix.fromRows([
        [0, { re: 0, im: 1 }],
        [0, 0],
      ]).data,
    ),
  ).toBeLessThan(1e-15);
});

describe.each(backends)('$label', ({ backend, missing }) => {
  // The last table is large enough for wasm to stream it.
  test.for([
    [1, 20, 4],
    [6, 400, 3],
    [9, 1, 0],
    [130, 3000, 3],
  ])('sums %i orbitals with %i terms', ([size, terms, range], { skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(size);
    const operators = [0, 1].map(() => randomOperator(random, size, terms, range));
    const table = tabulate(
      { lattice, centres: Array(size).fill([0, 0, 0]) },
      operators.map((operator) => [{ operator }]),
    );
    const lengths = size > 100 ? [2, 1, 1, 1, 2] : [11, 1, 1, 3, 8, 1, 1, 1, 1, 1, 1, 1, 1, 1, 5, 2, 17, 2];
    evaluateAll(backend, table, pointsOnLines(random, lengths), (k, channel) =>
      operators.forEach((operator, index) =>
        expect(maxDifference(channel(index), blochMatrix(operator, k).data)).toBeLessThan(1e-13),
      ),
    );
  });

  test('a derivative channel is the finite difference of the Bloch matrix', ({ skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(7);
    const operator = randomOperator(random, 4, 40, 2);
    const channels = [0, 1, 2].map((derivative) => [{ operator, derivative }]);
    const step = 1e-5;
    evaluateAll(
      backend,
      tabulate({ lattice, centres: Array(4).fill([1, 2, 3]) }, channels),
      pointsOnLines(random, [3]),
      (k, channel) => {
        for (const axis of [0, 1, 2]) {
          const shift = toReduced(
            [0, 1, 2].map((a) => (a === axis ? step : 0)),
            reciprocalLattice(lattice),
          );
          const [ahead, behind] = [1, -1].map(
            (sign) =>
              blochMatrix(
                operator,
                k.map((x, a) => x + sign * shift[a]),
              ).data,
          );
          expect(
            maxDifference(
              channel(axis),
              ahead.map((x, at) => (x - behind[at]) / (2 * step)),
            ),
          ).toBeLessThan(1e-7);
        }
      },
    );
  });
});

test.for([7, 130])('an operator of order %i is O₁ + i O₂, though it is not Hermitian', (size) => {
  const random = seededRandom(size);
  const builder = new OperatorBuilder(size);
  const pick = (count) => Math.floor((count * (random() + 1)) / 2);
  for (let term = 0; term < 40 * size; term++)
    builder.add([pick(3) - 1, pick(2), -pick(3)], pick(size), pick(size), random(), random());
  const operator = builder.build();
  const geometry = { lattice, centres: Array(size).fill([0, 0, 0]) };
  const table = tabulate(
    geometry,
    ['real', 'imaginary'].map((part) => [{ operator, part }]),
  );
  evaluateAll(backends[0].backend, table, pointsOnLines(random, [3, 1]), (k, channel) => {
    const whole = channel(0).map((x, at) => x + (at % 2 ? channel(1)[at - 1] : -channel(1)[at + 1]));
    expect(maxDifference(whole, blochMatrix(operator, k).data)).toBeLessThan(1e-12);
    expect(new ComplexMatrix(size, size, channel(1).slice()).isHermitian(1e-12)).toBe(true);
  });
});
