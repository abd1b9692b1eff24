import { printable } from '@hall/core';
import type { BandPath } from '@hall/wannier';
import { BAND_HEIGHT, pathFrame } from './drawing/band-axes.js';
import { type Axis, channelsOf, COLOURS, renderSvg } from './drawing/vega.js';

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
  path: Partial<Pick<BandPath, 'distances' | 'ticks'>>,
  sets: readonly Dispersion[],
  window?: [number, number],
): Promise<string> {
  const { x, layers, lines } = pathFrame(path as BandPath);
  const values = sets.flatMap(({ name, frequencies }) => lines(name, frequencies));
  const all = sets.flatMap(({ frequencies }) => frequencies.flat());
  const [lowest, highest] = [Math.min, Math.max].map((end) => all.reduce((most, one) => end(most, one), 0));
  const isUnstable = lowest < -1e-3 * highest;
  const y: Axis = {
    field: 'value',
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
    height: BAND_HEIGHT,
    layer: [
      ...layers,
      {
        data: { values: [{ value: 0 }] },
        mark: { type: 'rule', color: '#bbb', clip: true },
        encoding: { y },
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
