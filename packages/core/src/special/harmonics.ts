/**
 * f Y_lm(q̂) for m = −l … l at each of the Cartesian `vectors` q, with `radial` holding f for each. The harmonics are
 * complex, in the phases of Condon and Shortley.
 */
export function sphericalWaves(l: number, vectors: Float64Array, radial: Float64Array): Float64Array[] {
  const count = radial.length;
  const functions = Array.from({ length: 2 * l + 1 }, () => new Float64Array(2 * count));
  const norms = [Math.sqrt((2 * l + 1) / (4 * Math.PI))];
  for (let m = 1; m <= l; m++) norms.push(norms[m - 1] / Math.sqrt((l + m) * (l - m + 1)));
  for (let g = 0; g < count; g++) {
    const q = Math.sqrt(vectors[3 * g] ** 2 + vectors[3 * g + 1] ** 2 + vectors[3 * g + 2] ** 2);
    const x = q > 0 ? vectors[3 * g] / q : 0;
    const y = q > 0 ? vectors[3 * g + 1] / q : 0;
    const z = q > 0 ? vectors[3 * g + 2] / q : 1;
    // The radial part times (2m − 1)!! (x + iy)^m.
    let re = radial[g];
    let im = 0;
    for (let m = 0; m <= l; m++) {
      let legendre = 1;
      for (let n = m + 1, lower = 0; n <= l; n++) {
        const next = ((2 * n - 1) * z * legendre - (n + m - 1) * lower) / (n - m);
        lower = legendre;
        legendre = next;
      }
      const size = norms[m] * legendre;
      const sign = m % 2 ? -1 : 1;
      functions[l - m][2 * g] = size * re;
      functions[l - m][2 * g + 1] = -size * im;
      functions[l + m][2 * g] = sign * size * re;
      functions[l + m][2 * g + 1] = sign * size * im;
      const next = (2 * m + 1) * (re * x - im * y);
      im = (2 * m + 1) * (re * y + im * x);
      re = next;
    }
  }
  return functions;
}
