import { pointLabel } from '../bands/axes.js';
import { channelsOf, COLOURS, renderSvg, type Axis } from '../output/svg.js';
import { printable } from '../output/text.js';
import type { PhononPath } from './path.js';

const HEIGHT = 380;

export interface Dispersion {
  readonly name: string;
  /** `[point][branch]` in cm⁻¹ */
  readonly frequencies: readonly (readonly number[])[];
}

/** From blue to orange, for a sweep. */
function sweepColours(count: number): string[] {
  const [from, to] = COLOURS.slice(0, 2).map(channelsOf);
  const mixed = (share: number) => from.map((start, c) => Math.round(start + share * (to[c] - start)));
  return Array.from({ length: count }, (_, i) => `rgb(${mixed(i / Math.max(count - 1, 1))})`);
}

/** The first of several is what the others are compared with, and is grey and dashed. */
export function dispersionPlot(
  title: string,
  path: PhononPath,
  sets: readonly Dispersion[],
  window?: [number, number],
): Promise<string> {
  const distances = path.distances!.value;
  const values = sets.flatMap(({ name, frequencies }) => {
    let run = 0;
    return frequencies.flatMap((branches, point) => {
      if (distances[point] === distances[point - 1]) run++;
      return branches.map((frequency, branch) => ({
        name,
        distance: distances[point],
        frequency,
        line: `${run} ${branch}`,
      }));
    });
  });
  const [lowest, highest] = [Math.min, Math.max].map((end) =>
    values.reduce((most, { frequency }) => end(most, frequency), 0),
  );
  const isUnstable = lowest < -1e-3 * highest;
  const ticks = path.ticks!.map(({ distance, label }) => ({ distance, label: pointLabel(label) }));
  const x: Axis = {
    field: 'distance',
    type: 'quantitative',
    axis: null,
    scale: { domain: [0, distances.at(-1)!], nice: false },
  };
  const y: Axis = {
    field: 'frequency',
    type: 'quantitative',
    title: `Frequency (cm⁻¹)${isUnstable ? ', imaginary below zero' : ''}`,
    scale: { domain: window ?? [isUnstable ? lowest - 0.03 * highest : 0, 1.03 * highest], nice: false },
  };
  const names = sets.map(({ name }) => name);
  const legend = sets.length > 1 ? {} : null;
  const styled = <Style>(first: Style, others: Style[]) => ({
    field: 'name',
    type: 'nominal' as const,
    title: null,
    legend,
    scale: { domain: names, range: legend ? [first, ...others] : others },
  });
  const colours = sweepColours(Math.max(sets.length - 1, 1));
  return renderSvg({
    title: printable(title),
    width: 520,
    height: HEIGHT,
    layer: [
      { data: { values: ticks }, mark: { type: 'rule', color: '#bbb' }, encoding: { x } },
      {
        data: { values: [{ frequency: 0 }] },
        mark: { type: 'rule', color: '#bbb', clip: true },
        encoding: { y },
      },
      {
        data: { values: ticks },
        mark: { type: 'text', y: HEIGHT + 14, fontSize: 13 },
        encoding: { x, text: { field: 'label' } },
      },
      {
        data: { values },
        mark: { type: 'line', strokeWidth: 1.3, clip: true },
        encoding: {
          x,
          y,
          detail: { field: 'line' },
          color: styled('#777', colours),
          strokeDash: styled(
            [4, 3],
            colours.map(() => [1, 0]),
          ),
        },
      },
    ],
  });
}
