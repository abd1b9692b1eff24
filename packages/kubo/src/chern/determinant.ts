/**
 * The determinant of a complex matrix of order n, stored as [column][row][re, im], by Gaussian elimination
 * with partial pivoting. It destroys the matrix, and writes the modulus to out[at] and the phase after it.
 */
export function polarDeterminant(a: Float64Array, n: number, out: Float64Array, at: number): void {
  const step = 2 * n;
  let modulus = 1;
  let phase = 0;
  for (let p = 0; p < n && modulus > 0; p++) {
    const pivotColumn = p * step;
    let best = p;
    let largest = 0;
    for (let j = p; j < n; j++) {
      const size = a[j * step + 2 * p] ** 2 + a[j * step + 2 * p + 1] ** 2;
      if (size > largest) {
        best = j;
        largest = size;
      }
    }
    for (let i = 2 * p; best !== p && i < step; i++) {
      const held = a[pivotColumn + i];
      a[pivotColumn + i] = a[best * step + i];
      a[best * step + i] = held;
    }
    const re = a[pivotColumn + 2 * p];
    const im = a[pivotColumn + 2 * p + 1];
    modulus *= Math.sqrt(largest);
    phase += Math.atan2(im, re) + (best === p ? 0 : Math.PI);
    for (let column = pivotColumn + step; largest > 0 && column < n * step; column += step) {
      const ratioRe = (a[column + 2 * p] * re + a[column + 2 * p + 1] * im) / largest;
      const ratioIm = (a[column + 2 * p + 1] * re - a[column + 2 * p] * im) / largest;
      for (let i = 2 * p + 2; i < step; i += 2) {
        a[column + i] -= ratioRe * a[pivotColumn + i] - ratioIm * a[pivotColumn + i + 1];
        a[column + i + 1] -= ratioRe * a[pivotColumn + i + 1] + ratioIm * a[pivotColumn + i];
      }
    }
  }
  out[at] = modulus;
  out[at + 1] = phase;
}
