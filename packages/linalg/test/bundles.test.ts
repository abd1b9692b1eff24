import { ComplexMatrix } from '@hall/linalg';
import { BundleAlgebra, Bundles, canTransform, SparseFft, wholeBundles } from '@hall/linalg/kernels';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { backends } from '../../../tools/testing/backends.js';
import { plainProduct, randomMatrix } from './matrices.js';

function bundled(workspace, matrix) {
  const bundles = Bundles.allocate(workspace, matrix.rows, matrix.columns);
  bundles.write(matrix.data);
  return bundles;
}

function plain(bundles) {
  const matrix = new ComplexMatrix(bundles.rows, bundles.columns);
  bundles.read(matrix.data);
  return matrix;
}

describe.each(backends.filter(({ label }) => label !== 'LAPACK'))('$label', ({ backend, missing }) => {
  test.for([
    [8, 8, 8],
    [1048, 24, 8],
    [136, 208, 200],
  ])('multiplies bundles of %j', ([rows, depth, columns], { skip }) => {
    skip(Boolean(missing), missing);
    const [random, workspace] = [seededRandom(rows), backend.createWorkspace()];
    const algebra = new BundleAlgebra(workspace);
    const [a, b, c, square] = [
      [rows, depth],
      [depth, columns],
      [rows, columns],
      [depth, depth],
    ].map((shape) => randomMatrix(random, ...shape));
    const [left, right, result] = [a, b, c].map((matrix) => bundled(workspace, matrix));
    const close = (found, expected) => expect(maxDifference(plain(found).data, expected)).toBeLessThan(1e-11);

    algebra.overlap(left, result, right);
    close(right, plainProduct(a.adjoint(), c).data);
    algebra.multiply(left, bundled(workspace, b), result, { keep: 2, factor: -1 });
    close(
      result,
      plainProduct(a, b).data.map((x, i) => 2 * c.data[i] - x),
    );
    expect(algebra.trace(left, left)).toBeCloseTo(
      a.data.reduce((sum, x) => sum + x * x, 0),
      7,
    );
    algebra.rotate(left, bundled(workspace, square));
    close(left, plainProduct(a, square).data);
  });

  test.for([
    [2, 3, 4],
    [5, 6, 7],
    [8, 9, 25],
    [49, 2, 54],
    [3, 125, 4],
    [768, 2, 3],
  ])('transforms some plane waves on the grid %j, and back', (grid, { skip }) => {
    skip(Boolean(missing), missing);
    const [random, workspace] = [seededRandom(grid[0]), backend.createWorkspace()];
    const drawn = Array.from({ length: 20 }, () =>
      grid.map((n) => Math.floor((random() * n) / 2 + (n % 2) / 2)),
    );
    const waves = [...new Map(drawn.map((g) => [g.join(), g])).values()];
    const coefficients = randomMatrix(random, wholeBundles(waves.length), 8);
    const [source, target] = [bundled(workspace, coefficients), bundled(workspace, coefficients)];
    const fft = new SparseFft(workspace, grid, 1);
    fft.plan(Int32Array.from(waves.flat()));

    const { lanes } = workspace;
    let error = 0;
    const compare = (z, first) => {
      for (let at = 0; at < grid[0] * grid[1]; at++) {
        const [point, lane] = [[at % grid[0], Math.floor(at / grid[0]), z], (at + z) % lanes];
        const exact = waves
          .map((g, row) => {
            const arg =
              2 * Math.PI * g.reduce((sum, index, axis) => sum + (index * point[axis]) / grid[axis], 0);
            return coefficients.get(row, first + lane).mul({ abs: 1, arg });
          })
          .reduce((sum, term) => sum.add(term));
        const [re, im] = [0, lanes].map((part) => fft.planes[0].reals[2 * lanes * at + lane + part]);
        error = Math.max(error, exact.sub(re, im).abs());
      }
    };
    fft.sweep([source.address()], compare, [target.address()]);
    expect(error).toBeLessThan(1e-11);

    const points = grid[0] * grid[1] * grid[2];
    const isWave = (at) => (at >> 1) % coefficients.rows < waves.length;
    const back = plain(target).data.map((x, at) => (isWave(at) ? x / points : x));
    expect(maxDifference(back, coefficients.data)).toBeLessThan(1e-13);
  });
});

test('transforms every length whose prime factors are at most 7', () => {
  const rough = (n) => [2, 3, 5, 7].reduce((rest, p) => (rest % p ? rest : rough(rest / p)), n);
  for (let n = 2; n <= 200; n++) expect(canTransform(n), `${n}`).toBe(rough(n) === 1);
});
