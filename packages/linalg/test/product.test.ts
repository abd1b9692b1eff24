import { ComplexMatrix, multiply } from '@hall/linalg';
import { createBatch, readLane, writeLane } from '@hall/linalg/kernels';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { backends } from '../../../tools/testing/backends.js';
import { plainProduct, randomMatrix } from './matrices.js';

describe.each(backends)('$label', ({ backend, missing }) => {
  test('multiplies matrices of any shape', ({ skip }) => {
    skip(Boolean(missing), missing);
    const random = seededRandom(4);
    for (const [rows, depth, columns] of [
      [1, 1, 1],
      [3, 5, 2],
      [25, 1, 7],
      [97, 193, 5],
      [200, 401, 31],
      [2, 2, 2],
    ]) {
      const [a, b] = [randomMatrix(random, rows, depth), randomMatrix(random, depth, columns)];
      expect(maxDifference(multiply(a, b, { backend }).data, plainProduct(a, b).data)).toBeLessThan(
        1e-15 * depth,
      );
    }
  });

  test.for([1, 2, 3, 4, 5, 7, 18, 23, 129])(
    'multiplies the leading columns of batches of order %i',
    (n, { skip }) => {
      skip(Boolean(missing), missing);
      const random = seededRandom(n);
      const batch = createBatch(backend.createWorkspace(), n);
      const [a, b, c] = [1, 1, 1].map((count) => batch.allocate(count));
      const lanes = Array.from({ length: batch.lanes }, () => [
        randomMatrix(random, n),
        randomMatrix(random, n),
      ]);
      lanes.forEach(([left, right], lane) => {
        writeLane(batch, a, lane, left.data);
        writeLane(batch, b, lane, right.data);
      });
      for (const kind of ['plain', 'adjoint', 'hermitian']) {
        for (const columns of new Set([1, Math.ceil(n / 2), n])) {
          c.reals.fill(0);
          batch.multiply[kind](columns, 1, a.address, 0, b.address, 0, c.address);
          lanes.forEach(([left, right], lane) => {
            const wanted = (_, at) =>
              at < 2 * n * columns && (kind !== 'hermitian' || (at >> 1) % n >= Math.floor(at / 2 / n));
            const exact = plainProduct(kind === 'plain' ? left : left.adjoint(), right).data.filter(wanted);
            expect(maxDifference(readLane(batch, c, lane).filter(wanted), exact)).toBeLessThan(1e-15 * n);
          });
        }
      }
    },
  );
});

test('a ComplexMatrix keeps its elements by row and column, and refuses others', () => {
  const matrix = ComplexMatrix.fromRows([
    [1, { re: 2, im: 3 }, 4],
    [5, 6, 7],
  ]);
  expect(matrix.get(0, 1)).toMatchObject({ re: 2, im: 3 });
  expect(matrix.adjoint().get(1, 0)).toMatchObject({ re: 2, im: -3 });
  expect(() => matrix.get(2, 0)).toThrow(RangeError);
  expect(() => ComplexMatrix.fromRows([[1, 2], [3]])).toThrow(/row 1/);
  expect(() => multiply(matrix, matrix)).toThrow(/inner sizes/);
});
