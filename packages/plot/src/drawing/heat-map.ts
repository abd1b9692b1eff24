// One panel: values on an oblique mesh, drawn in true Cartesian geometry.
import * as draw from './figure.js';
import { colourBar, colourIndex, type Diverging, palette } from './diverging.js';
import type { Cell, Point } from './figure.js';
import { pngUrl } from './png.js';

const MARGIN = { left: 70, right: 14, bar: 104, top: 30, bottom: 52 };
const COLOURS = palette('areas', 127);
const BLANK = { index: COLOURS.length, colour: [255, 255, 255] };

/** The least and most pixels of a raster, for each of the figure. */
const DENSITY = [1.5, 3];

/** Point (i, j) of the mesh lies at corner + (i/N₁) spans[0] + (j/N₂) spans[1], in 1/Å. */
export interface Sheet {
  readonly corner: Point;
  readonly spans: readonly Point[];
  readonly mesh: readonly number[];
  readonly periodic: boolean;
}

export interface View {
  readonly low: Point;
  readonly high: Point;
  /** Whether the cell repeats to fill the view. */
  readonly tiled: boolean;
  /** The longer side in pixels. */
  readonly size: number;
  /** Markup for the two axes. */
  readonly titles: readonly string[];
}

export interface Overlay {
  readonly lines: readonly (readonly Point[])[];
  readonly colour: string;
  readonly width: number;
  readonly dashes?: string;
}

export function placeOn({ corner, spans: [a, b] }: Sheet, s: number, t: number): Point {
  return [corner[0] + s * a[0] + t * b[0], corner[1] + s * a[1] + t * b[1]];
}

/** The inverse of `placeOn`. */
export function fractionsOf({ corner, spans: [a, b] }: Sheet, [x, y]: Point): Point {
  const [dx, dy, area] = [x - corner[0], y - corner[1], a[0] * b[1] - a[1] * b[0]];
  return [(dx * b[1] - dy * b[0]) / area, (a[0] * dy - a[1] * dx) / area];
}

/** The corners of the area that has values. Without repeats it ends at the last point. */
export function cornersOf(sheet: Sheet): Point[] {
  const [s, t] = sheet.mesh.map((count) => (sheet.periodic ? 1 : 1 - 1 / count));
  return [placeOn(sheet, 0, 0), placeOn(sheet, s, 0), placeOn(sheet, s, t), placeOn(sheet, 0, t)];
}

export function boundsOf(points: readonly Point[], margin = 0): Pick<View, 'low' | 'high'> {
  const [low, high] = [Math.min, Math.max].map((end) =>
    [0, 1].map((i) => end(...points.map((point) => point[i]))),
  );
  const extra = margin * Math.max(high[0] - low[0], high[1] - low[1]);
  return { low: [low[0] - extra, low[1] - extra], high: [high[0] + extra, high[1] + extra] };
}

/** Interpolates the places on the colour scale, so that a peak does not bleed into its neighbours. */
function raster(sheet: Sheet, view: View, places: Float64Array, width: number, height: number): string {
  const [n1, n2] = sheet.mesh;
  const step = Math.min(...sheet.spans.map((span, i) => Math.hypot(...span) / sheet.mesh[i]));
  const density = Math.min(Math.max((view.high[0] - view.low[0]) / step / width, DENSITY[0]), DENSITY[1]);
  const [columns, rows] = [width, height].map((length) => Math.ceil(density * length));
  const reach = sheet.mesh.map((count) => (sheet.periodic ? count : count - 1));
  const at = (i: number, j: number) => places[(((i % n1) + n1) % n1) + n1 * (((j % n2) + n2) % n2)];
  return pngUrl(columns, rows, [...COLOURS, BLANK.colour], (column, row) => {
    const [s, t] = fractionsOf(sheet, [
      view.low[0] + ((column + 0.5) / columns) * (view.high[0] - view.low[0]),
      view.high[1] - ((row + 0.5) / rows) * (view.high[1] - view.low[1]),
    ]);
    const [u, v] = [s * n1, t * n2];
    if (!view.tiled && (u < 0 || v < 0 || u > reach[0] || v > reach[1])) return BLANK.index;
    const [i, j] = [Math.floor(u), Math.floor(v)];
    const along = (line: number) => at(i, line) + (u - i) * (at(i + 1, line) - at(i, line));
    return colourIndex(along(j) + (v - j) * (along(j + 1) - along(j)), COLOURS);
  });
}

export interface HeatMap {
  readonly values: readonly number[];
  readonly scale: Diverging;
  /** Markup, like the next. */
  readonly title: string;
  /** Without it there is no colour bar. */
  readonly barTitle?: string;
  readonly overlays: readonly Overlay[];
}

export function heatMap(
  sheet: Sheet,
  view: View,
  { values, scale, title, barTitle, overlays }: HeatMap,
): Cell {
  const { low, high } = view;
  const zoom = view.size / Math.max(high[0] - low[0], high[1] - low[1]);
  const [width, height] = [0, 1].map((i) => zoom * (high[i] - low[i]));
  const pixel = ([x, y]: Point): Point => [zoom * (x - low[0]), zoom * (high[1] - y)];
  const image = raster(sheet, view, Float64Array.from(values, scale.place), width, height);
  const content = [
    draw.element('image', { width, height, preserveAspectRatio: 'none', 'xlink:href': image }),
    ...overlays.map(({ lines, colour, width, dashes }) =>
      draw.stroke(
        lines.map((line) => line.map(pixel)),
        colour,
        width,
        dashes,
      ),
    ),
  ];
  // Labels of many digits, and those of a short side, are thinned out.
  const ticks = (i: number, room: (tick: draw.Tick) => number) => {
    const all = draw.ticksAt(draw.roundValues(low[i], high[i]), (value) => pixel([value, value])[i]);
    const every = Math.ceil(Math.max(...all.map(room)) / Math.abs(all[1].at - all[0].at));
    const anchor = Math.max(
      all.findIndex(({ label }) => label === '0'),
      0,
    );
    return all.filter((_, at) => (at - anchor) % every === 0);
  };
  const barHeight = Math.max(height, view.size / 2);
  const parts = [
    draw.framed(
      width,
      height,
      content.join('\n'),
      ticks(0, ({ label }) => 8 * Math.min(label.length, 7) + 8),
      ticks(1, () => 18),
    ),
    draw.label(width / 2, -10, title, 'middle', 14),
    draw.label(width / 2, height + 40, view.titles[0], 'middle', 14),
    draw.upright(-52, height / 2, view.titles[1]),
    barTitle ? draw.moved(width + 14, 0, colourBar(scale, COLOURS, barHeight, barTitle)) : '',
  ];
  return {
    width: MARGIN.left + width + MARGIN.right + (barTitle ? MARGIN.bar : 0),
    height: MARGIN.top + barHeight + MARGIN.bottom,
    markup: draw.moved(MARGIN.left, MARGIN.top, parts.join('\n')),
  };
}
