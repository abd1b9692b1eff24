import { ComplexMatrix, eigensystemsOfBatch, hermitianEigensystem } from '@hall/linalg';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { backends } from '../../../tools/testing/backends.js';
import { hermitian, plainProduct, randomMatrix, withSpectrum } from './matrices.js';

const kinds = {
  random: (random, n) => hermitian(n, () => [random(), random()]),
  zero: (_, n) => new ComplexMatrix(n),
  diagonal: (random, n) => hermitian(n, (i, j) => [i === j ? Math.round(3 * random()) : 0, 0]),
  blockDiagonal: (random, n) => hermitian(n, (i, j) => (i >> 2 === j >> 2 ? [random(), random()] : [0, 0])),
  interleavedBlocks: (random, n) => hermitian(n, (i, j) => ((i - j) % 3 ? [0, 0] : [random(), random()])),
  degenerate: (random, n) =>
    withSpectrum(
      random,
      Array.from({ length: n }, (_, i) => (i % 3) - 1),
    ),
  rankOne: (_, n) => hermitian(n, () => [1, 0]),
  imaginary: (random, n) => hermitian(n, () => [0, random()]),
  graded: (random, n) => hermitian(n, (i, j) => [random() * 10 ** (-i - j), random() * 10 ** (-i - j)]),
  nearlyIdentity: (random, n) => hermitian(n, (i, j) => [+(i === j) + 1e-15 * random(), 1e-15 * random()]),
  wilkinson: (_, n) => hermitian(n, (i, j) => [i === j ? Math.abs(i - (n - 1) / 2) : +(i === j + 1), 0]),
};

const scaled = (matrix, factor) =>
  new ComplexMatrix(
    matrix.rows,
    matrix.columns,
    matrix.data.map((x) => x * factor),
  );

/** A U = U E and U† U = 1, applied to a few random vectors so that large orders stay quick. */
function expectEigensystem(matrix, { values, vectors }, random, label) {
  const n = matrix.rows;
  const probes = n <= 24 ? ComplexMatrix.identity(n) : scaled(randomMatrix(random, n, 3), n ** -0.5);
  const mixed = plainProduct(vectors, probes);
  const weighted = new ComplexMatrix(
    n,
    probes.columns,
    probes.data.map((x, at) => x * values[(at >> 1) % n]),
  );
  const norm = Math.max(-values[0], values[n - 1], 1e-300);
  const residual = maxDifference(plainProduct(matrix, mixed).data, plainProduct(vectors, weighted).data);
  expect(residual / norm, `residual, ${label}`).toBeLessThan(1e-13);
  expect(maxDifference(plainProduct(vectors.adjoint(), mixed).data, probes.data), label).toBeLessThan(1e-13);
  expect(maxDifference(values, values.toSorted()), `order of values, ${label}`).toBe(0);
}

describe.each(backends)('$label', ({ backend, missing }) => {
  const orders = [...Array.from({ length: 20 }, (_, i) => i + 1), 31, 32, 49, 50, 72, 128, 129, 145, 300];

  test.for(orders)('solves every kind of matrix of order %i, at mixed scales', (order, { skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(order);
    // Eleven matrices leave the last batch part-filled at every width.
    const matrices = Object.values(kinds).map((make, i) =>
      scaled(make(random, order), 10 ** [-12, 12, 0, 12 * random()][(i + order) % 4]),
    );
    eigensystemsOfBatch(matrices, { backend }).forEach((system, i) =>
      expectEigensystem(matrices[i], system, random, Object.keys(kinds)[i]),
    );
  });

  test('solves single matrices of orders up to 300', ({ skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(1);
    const makers = Object.values(kinds);
    for (let order = 1; order <= 300; order += order < 110 ? 1 : 19) {
      const matrix = makers[order % makers.length](random, order);
      expectEigensystem(matrix, hermitianEigensystem(matrix, { backend }), random, `order ${order}`);
    }
  });

  test.for([7, 120])('recovers a known spectrum of order %i', (order, { skip }) => {
    skip(Boolean(missing), missing);
    const spectrum = Array.from({ length: order }, (_, i) => Math.floor(i / 2) - 2.5);
    const { values } = hermitianEigensystem(withSpectrum(seededRandom(2), spectrum), { backend });
    expect(maxDifference(values, spectrum)).toBeLessThan(1e-13 * order);
  });

  test('gives a matrix the same result in any lane and any company', ({ skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(3);
    const matrices = Object.values(kinds).map((make) => make(random, 9));
    const reversed = eigensystemsOfBatch(matrices.toReversed(), { backend }).toReversed();
    eigensystemsOfBatch(matrices, { backend }).forEach(({ values, vectors }, i) => {
      expect(maxDifference([values, vectors.data], [reversed[i].values, reversed[i].vectors.data])).toBe(0);
    });
  });
});

test.each([
  [
    'not Hermitian',
    [
      [0, 1],
      [2, 0],
    ],
  ],
  [
    'not finite',
    [
      [NaN, 0],
      [0, 0],
    ],
  ],
  [
    'infinite',
    [
      [Infinity, 0],
      [0, 0],
    ],
  ],
  ['not square', [[1, 0]]],
])('refuses a matrix that is %s', (_, rows) => {
  expect(() => hermitianEigensystem(ComplexMatrix.fromRows(rows))).toThrow(/not a finite Hermitian matrix/);
});
