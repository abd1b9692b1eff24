// Panels of curves through computed points.
import { printable } from '@hall/core';
import { COLOURS, type Panel, renderSvg } from './drawing/vega.js';

export interface Curve {
  readonly name: string;
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface CurvePanel {
  /** The titles of the axes. */
  readonly x: string;
  readonly y: string;
  readonly xTicks?: readonly number[];
  /** Values that are not positive are then left out. */
  readonly logarithmic?: boolean;
  readonly curves: readonly Curve[];
}

/** Side by side, with one legend. */
export function curvesPlot(title: string, panels: readonly CurvePanel[]): Promise<string> {
  const names = [...new Set(panels.flatMap(({ curves }) => curves.map(({ name }) => name)))];
  const color = {
    field: 'name',
    title: null,
    legend: names.length > 1 ? {} : null,
    scale: { domain: names, ...(names.length > COLOURS.length && { scheme: 'viridis' as const }) },
    type: 'nominal' as const,
  };
  const panelOf = ({ x, y, xTicks, logarithmic, curves }: CurvePanel): Panel => ({
    width: panels.length > 1 ? 320 : 460,
    height: 300,
    data: {
      values: curves
        .flatMap((curve) => curve.x.map((at, i) => ({ name: curve.name, x: at, y: curve.y[i] })))
        .filter((point) => !logarithmic || point.y > 0),
    },
    encoding: {
      x: {
        field: 'x',
        type: 'quantitative',
        title: x,
        scale: { zero: false, nice: false, padding: 8 },
        axis: { values: xTicks && [...xTicks] },
      },
      y: {
        field: 'y',
        type: 'quantitative',
        title: y,
        scale: { ...(logarithmic ? { type: 'log' } : { zero: false }), padding: 8, nice: false },
        axis: logarithmic ? { format: '.0e', tickCount: 6 } : {},
      },
      color,
    },
    layer: [{ mark: { type: 'line', strokeWidth: 1.5 } }, { mark: { type: 'circle', size: 22, opacity: 1 } }],
  });
  return renderSvg({ title: printable(title), hconcat: panels.map(panelOf) });
}
