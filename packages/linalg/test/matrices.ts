// Seeded test matrices and plain-loop references that share no code with the kernels.
import { ComplexMatrix } from '@hall/linalg';

export const randomMatrix = (random, rows, columns = rows) =>
  new ComplexMatrix(rows, columns, Float64Array.from({ length: 2 * rows * columns }, random));

export function hermitian(order, element) {
  const matrix = new ComplexMatrix(order);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      const [re, im] = element(i, j);
      matrix.set(i, j, { re, im: i === j ? 0 : im }).set(j, i, { re, im: i === j ? 0 : -im });
    }
  }
  return matrix;
}

export function plainProduct(a, b) {
  const c = new ComplexMatrix(a.rows, b.columns);
  const [x, y, z, rows] = [a.data, b.data, c.data, a.rows];
  for (let j = 0; j < b.columns; j++) {
    for (let p = 0; p < a.columns; p++) {
      const re = y[2 * (j * b.rows + p)];
      const im = y[2 * (j * b.rows + p) + 1];
      for (let i = 0, from = 2 * p * rows, to = 2 * j * rows; i < rows; i++, from += 2, to += 2) {
        z[to] += x[from] * re - x[from + 1] * im;
        z[to + 1] += x[from] * im + x[from + 1] * re;
      }
    }
  }
  return c;
}

/** A dense matrix with the given spectrum: P D P for the reflection P = 1 − 2 u u†. */
export function withSpectrum(random, spectrum) {
  const u = randomMatrix(random, spectrum.length, 1).data;
  const weight = (i) => u[2 * i] ** 2 + u[2 * i + 1] ** 2;
  const norm = spectrum.reduce((sum, _, i) => sum + weight(i), 0);
  const mean = spectrum.reduce((sum, value, i) => sum + value * weight(i), 0) / norm;
  return hermitian(spectrum.length, (i, j) => {
    const factor = (4 * mean - 2 * spectrum[i] - 2 * spectrum[j]) / norm;
    const re = u[2 * i] * u[2 * j] + u[2 * i + 1] * u[2 * j + 1];
    const im = u[2 * i + 1] * u[2 * j] - u[2 * i] * u[2 * j + 1];
    return [factor * re + (i === j ? spectrum[i] : 0), factor * im];
  });
}
