// Bessel transforms F(q) = ∫ f(r) j_l(qr) dr, tabulated once and interpolated.

/** With six points, this step in 1/bohr leaves an error near 1e-9. */
const STEP = 0.03;

/** F at q = −2 STEP, −STEP, 0, … */
export type RadialTable = Float64Array;

function sphericalBessel(l: number, x: number, sine: number, cosine: number): number {
  if (Math.abs(x) < 0.01 + 0.6 * l) {
    let term = 1;
    for (let n = 1; n <= l; n++) term *= x / (2 * n + 1);
    let sum = term;
    for (let n = 1; Math.abs(term) > 1e-16 * Math.abs(sum); n++)
      sum += term *= (-x * x) / (2 * n * (2 * n + 2 * l + 1));
    return sum;
  }
  let lower = cosine / x;
  let current = sine / x;
  for (let n = 0; n < l; n++) {
    const next = ((2 * n + 1) / x) * current - lower;
    lower = current;
    current = next;
  }
  return current;
}

/** The weight of a point in Simpson's rule. Of an even count the last point is left out, as in pw.x. */
export function simpsonWeight(index: number, count: number): number {
  const last = count - 2 + (count % 2);
  return index > last ? 0 : index === 0 || index === last ? 1 / 3 : index % 2 ? 4 / 3 : 2 / 3;
}

/** `weighted` holds f(r) dr for each radius. */
export function besselTable(
  l: number,
  radii: readonly number[],
  weighted: readonly number[],
  qMax: number,
): RadialTable {
  const table = new Float64Array(Math.ceil(qMax / STEP) + 8);
  weighted.forEach((weight, point) => {
    if (weight === 0) return;
    const angle = STEP * radii[point];
    const [stepCosine, stepSine] = [Math.cos(angle), Math.sin(angle)];
    let cosine = Math.cos(2 * angle);
    let sine = -Math.sin(2 * angle);
    for (let i = 0; i < table.length; i++) {
      table[i] += weight * sphericalBessel(l, (i - 2) * angle, sine, cosine);
      const next = cosine * stepCosine - sine * stepSine;
      sine = sine * stepCosine + cosine * stepSine;
      cosine = next;
    }
  });
  return table;
}

/** Lagrange's polynomial through the six nearest points. */
export function interpolate(table: RadialTable, q: number): number {
  const i = Math.floor(q / STEP);
  const t = q / STEP - i;
  const low = (t + 2) * (t + 1);
  const middle = t * (t - 1);
  const high = (t - 2) * (t - 3);
  return (
    (middle * high * (5 * (t + 2) * table[i + 1] - (t + 1) * table[i]) +
      10 * low * high * (t * table[i + 3] - (t - 1) * table[i + 2]) +
      low * middle * ((t - 2) * table[i + 5] - 5 * (t - 3) * table[i + 4])) /
    120
  );
}
