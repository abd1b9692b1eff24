import type { DensityOfStates } from './density-of-states.js';

/** The count between evenly spaced levels, by Hermite's cubic or, where they are too far apart for it, a line. */
export function countCurve({ fermi, electrons, dos }: DensityOfStates, isSmooth: boolean) {
  const step = fermi[1] - fermi[0];
  const locate = (level: number) => {
    const index = Math.max(0, Math.min(Math.floor((level - fermi[0]) / step), fermi.length - 2));
    return [index, (level - fermi[index]) / step];
  };
  /** Lagrange's cubic through the four nearest levels. */
  const read = (values: readonly number[], level: number) => {
    const first = Math.max(0, Math.min(locate(level)[0] - 1, fermi.length - 4));
    const nodes = [0, 1, 2, 3].map((i) => first + i);
    const basis = (i: number) =>
      nodes.reduce(
        (product, j) => (i === j ? product : (product * (level - fermi[j])) / (fermi[i] - fermi[j])),
        1,
      );
    return nodes.reduce((sum, i) => sum + values[i] * basis(i), 0);
  };
  const count = (level: number) => {
    const [i, t] = locate(level);
    const rise = electrons.value[i + 1] - electrons.value[i];
    const [left, right] = [i, i + 1].map((at) => (isSmooth ? step * dos.value[at] - rise : 0));
    return electrons.value[i] + t * rise + t * (1 - t) * ((1 - t) * left - t * right);
  };
  /** NaN if the levels do not enclose it. */
  const levelOf = (wanted: number) => {
    const above = electrons.value.findIndex((value) => value >= wanted);
    if (above < 1) return NaN;
    let [low, high] = [fermi[above - 1], fermi[above]];
    for (let halvings = 0; halvings < 50; halvings++) {
      const middle = (low + high) / 2;
      if (count(middle) < wanted) low = middle;
      else high = middle;
    }
    return low;
  };
  const errorAt = (level: number) =>
    Math.max(...electrons.error.slice(locate(level)[0], locate(level)[0] + 2));
  return { count, levelOf, read, errorAt, step };
}
