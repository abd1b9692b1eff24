/** The nodes in (−1, 1) and the weights of the rule that is exact to the degree 2 × count − 1. */
export function gaussLegendre(count: number): [node: number, weight: number][] {
  return Array.from({ length: count }, (_, i) => {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 0];
    for (let step = 0; step < 6; step++) {
      let [lower, value] = [0, 1];
      for (let n = 1; n <= count; n++)
        [lower, value] = [value, ((2 * n - 1) * x * value - (n - 1) * lower) / n];
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    return [x, 2 / ((1 - x * x) * slope ** 2)];
  });
}
