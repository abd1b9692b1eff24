// What every plot of bands shares.
import { printable } from '@hall/core';
import type { BandPath } from '@hall/wannier';
import type { Axis, Panel } from './vega.js';

/** How far around the Fermi level a plot reaches by default, in eV. */
const REACH = 12;

export function energyWindow(energies: readonly (readonly number[])[], level = NaN): [number, number] {
  const all = energies.flat();
  const lowest = all.reduce((least, energy) => Math.min(least, energy));
  const highest = all.reduce((most, energy) => Math.max(most, energy));
  const margin = 0.03 * (highest - lowest) || 1;
  if (!(lowest < level && level < highest)) return [lowest - margin, highest + margin];
  return [Math.max(lowest - margin, level - REACH), Math.min(highest + margin, level + REACH)];
}

export const pointLabel = (label: string): string => printable(label).replace(/\b(G|Gamma)\b/gi, 'Γ');

export const BAND_HEIGHT = 380;

/** The horizontal axis of a path, the layers that mark its points, and the lines of `values[point][band]` on it. */
export function pathFrame({
  distances: { value: distances },
  ticks,
}: Pick<BandPath, 'distances' | 'ticks'>): {
  x: Axis;
  layers: Panel['layer'];
  lines(name: string, values: readonly (readonly number[])[]): object[];
} {
  const x: Axis = {
    field: 'distance',
    type: 'quantitative',
    axis: null,
    scale: { domain: [0, distances.at(-1)!], nice: false },
  };
  const data = { values: ticks.map(({ distance, label }) => ({ distance, label: pointLabel(label) })) };
  let run = 0;
  return {
    x,
    layers: [
      { data, mark: { type: 'rule', color: '#bbb' }, encoding: { x } },
      {
        data,
        mark: { type: 'text', y: BAND_HEIGHT + 14, fontSize: 13 },
        encoding: { x, text: { field: 'label' } },
      },
    ],
    lines: (name, values) =>
      values.flatMap((bands, point) => {
        // A jump has no length, and the lines break there.
        if (point === 0 || distances[point] === distances[point - 1]) run++;
        return bands.map((value, band) => ({
          name,
          distance: distances[point],
          value,
          line: `${run} ${band}`,
        }));
      }),
  };
}
