import type { BandPath } from '@hall/wannier';
import { COLOURS, renderSvg, scripts, type Axis } from '../output/svg.js';
import { printable } from '../output/text.js';
import { energyWindow, pointLabel } from './axes.js';

const HEIGHT = 380;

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
  const distances = path.distances.value;
  const names = [...new Set(sets.map(({ name }) => name))];
  let run = 0;
  const linesOf = (name: string) =>
    sets
      .filter((set) => set.name === name)
      .flatMap((set) =>
        set.energies.flatMap((energies, point) => {
          // A jump has no length, and the lines break there.
          if (point === 0 || distances[point] === distances[point - 1]) run++;
          return energies.map((energy, band) => ({
            name,
            distance: distances[point],
            energy,
            line: `${run} ${band}`,
          }));
        }),
      );
  const ticks = path.ticks.map(({ distance, label }) => ({
    distance,
    label: pointLabel(label),
  }));
  const fermi =
    level === undefined ? [] : [{ energy: level, label: width ? `E${scripts('F')}` : 'Fermi level' }];
  const shown = fermi.filter(({ energy }) => window[0] <= energy && energy <= window[1]);
  const x: Axis = {
    field: 'distance',
    type: 'quantitative',
    axis: null,
    scale: { domain: [0, distances[distances.length - 1]], nice: false },
  };
  const y: Axis = {
    field: 'energy',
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
    height: HEIGHT,
    layer: [
      { data: { values: ticks }, mark: { type: 'rule', color: '#bbb' }, encoding: { x } },
      {
        data: { values: ticks },
        mark: { type: 'text', y: HEIGHT + 14, fontSize: 13 },
        encoding: { x, text },
      },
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
