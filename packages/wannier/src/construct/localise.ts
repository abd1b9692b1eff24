// Maximal localisation: conjugate gradients on the rotations U(k), with a parabola along each direction.
import { breathe } from '@hall/core';
import { addScaled, ComplexMatrix, eigensystemsOfBatch, multiply } from '@hall/linalg';
import type { WannierOptions } from './options.js';
import { type BandOverlaps, spectral } from './problem.js';
import type { GaugeOverlaps, Spread } from './spread.js';
import type { Minimisation } from './types.js';

/** The relative fall of Ω that ends the loop, if it holds for so many steps. */
const SETTLED = { change: 1e-11, steps: 3 };

const MAX_CUTS = 12;

/** Re Σ_k Tr A† B / N */
function product(a: readonly ComplexMatrix[], b: readonly ComplexMatrix[]): number {
  let sum = 0;
  a.forEach(({ data }, point) => {
    const other = b[point].data;
    for (let at = 0; at < data.length; at++) sum += data[at] * other[at];
  });
  return sum / a.length;
}

export async function localise(
  { stencil, links }: BandOverlaps,
  overlaps: GaugeOverlaps,
  start: Spread,
  steps: number,
  options: WannierOptions,
): Promise<{ rotations: ComplexMatrix[]; spread: Spread; outcome: Minimisation }> {
  let here = { rotations: links.map(() => ComplexMatrix.identity(start.centres.length)), spread: start };
  let previous: { descent: ComplexMatrix[]; direction: ComplexMatrix[] } | undefined;
  let length = 0.5 / stencil.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
  let [iterations, calm] = [0, 0];
  for (; iterations < steps && calm < SETTLED.steps; iterations++) {
    const descent = overlaps.descent(here.spread.centres);
    const steepest = product(descent, descent);
    // Polak and Ribière's share of the last direction.
    const share = previous
      ? (steepest - product(descent, previous.descent)) / product(previous.descent, previous.descent)
      : 0;
    const keeps = previous && share > 0 && steepest + share * product(descent, previous.direction) > 0;
    const direction = descent.map(({ rows, data }, point) => {
      const sum = new ComplexMatrix(rows, rows, data.slice());
      if (keeps) addScaled(sum.data, [share, 0], previous!.direction[point].data);
      return sum;
    });
    const [slope, systems, before] = [
      product(descent, direction),
      eigensystemsOfBatch(direction, options),
      here.spread.parts.total,
    ];
    const at = (step: number) => {
      const rotations = systems.map((system, point) =>
        multiply(
          here.rotations[point],
          spectral(system, (value) => [Math.cos(step * value), Math.sin(step * value)], options),
          options,
        ),
      );
      overlaps.rotate(rotations);
      return { rotations, spread: overlaps.spread(here.spread.centres) };
    };
    const curvature = (at(length).spread.parts.total - before + slope * length) / length ** 2;
    length = curvature > 0 ? Math.min(slope / (2 * curvature), 10 * length) : 3 * length;
    let next = at(length);
    const isLower = () => next.spread.parts.total < before * (1 + SETTLED.change);
    for (let cuts = 0; !isLower() && cuts < MAX_CUTS; cuts++) next = at((length /= 4));
    if (!isLower()) {
      overlaps.rotate(here.rotations);
      break;
    }
    calm = before - next.spread.parts.total <= SETTLED.change * before ? calm + 1 : 0;
    [here, previous] = [next, { descent, direction }];
    options.onProgress?.({ done: iterations + 1, total: steps });
    await breathe(options.signal);
  }
  return { ...here, outcome: { iterations, converged: calm === SETTLED.steps } };
}
