import { printable } from '@hall/core';
import type { BandPath } from '@hall/wannier';
import { BAND_HEIGHT, energyWindow, pathFrame } from './drawing/band-axes.js';
import { type Axis, COLOURS, renderSvg, scripts } from './drawing/vega.js';

/** What the labels take of the width. */
const MARGINS = 90;

export interface BandSet {
  /** Sets of one name share a colour, and several names get a legend. */
  readonly name: string;
  /** `[point][band]` in eV */
  readonly energies: readonly (readonly number[])[];
}

export interface BandFigure {
  readonly title?: string;
  readonly path: BandPath;
  readonly sets: readonly BandSet[];
  readonly fermi?: number;
  readonly window?: [number, number];
  /** Of the whole figure, in pixels, where room is short. */
  readonly width?: number;
}

/** The first set is drawn on top. */
export function bandsPlot({
  title = '',
  path,
  sets,
  fermi: level,
  window = energyWindow(sets[0].energies, level),
  width,
}: BandFigure): Promise<string> {
  const { x, layers, lines } = pathFrame(path);
  const names = [...new Set(sets.map(({ name }) => name))];
  const linesOf = (name: string) =>
    sets.flatMap((set) => (set.name === name ? lines(name, set.energies) : []));
  const fermi =
    level === undefined ? [] : [{ value: level, label: width ? `E${scripts('F')}` : 'Fermi level' }];
  const shown = fermi.filter(({ value }) => window[0] <= value && value <= window[1]);
  const y: Axis = {
    field: 'value',
    type: 'quantitative',
    title: 'Energy (eV)',
    scale: { domain: [...window], nice: false },
  };
  const text = { field: 'label' };
  const color = {
    field: 'name',
    title: null,
    legend: names.length > 1 ? { orient: 'bottom' as const, offset: 28 } : null,
    scale: { domain: names, range: [COLOURS[0], COLOURS[4]] },
  };
  return renderSvg({
    title: printable(title),
    width: width ? width - MARGINS : 520,
    height: BAND_HEIGHT,
    layer: [
      ...layers,
      {
        data: { values: shown },
        mark: { type: 'rule', color: COLOURS[1], strokeDash: [5, 3] },
        encoding: { y },
      },
      {
        data: { values: shown },
        mark: { type: 'text', x: 'width', dx: 5, align: 'left', color: COLOURS[1], fontSize: 12 },
        encoding: { y, text },
      },
      ...names.toReversed().map((name) => ({
        data: { values: linesOf(name) },
        mark: { type: 'line' as const, strokeWidth: 1.3, clip: true },
        encoding: { x, y, color, detail: { field: 'line' } },
      })),
    ],
  });
}
