// Heat maps of a plane, and of slices through a grid.
import { cross, dot, norm, toCartesian, vec3, type Vec3 } from '@hall/core';
import type { CurvatureGrid, CurvaturePlane } from '@hall/kubo';
import * as draw from './drawing/figure.js';
import { divergingScale } from './drawing/diverging.js';
import type { Cell, Point } from './drawing/figure.js';
import {
  boundsOf,
  cornersOf,
  fractionsOf,
  heatMap,
  type Overlay,
  placeOn,
  type Sheet,
  type View,
} from './drawing/heat-map.js';
import {
  allSeries,
  axisName,
  conditions,
  type MapPlotOptions,
  type MapSeries,
  planeName,
  short,
  symbolOf,
  TITLES,
  VISIBLE,
  visibleMaps,
} from './series/maps.js';

const STYLE = {
  contour: { colour: 'black', width: 0.9 },
  zone: { colour: '#222', width: 1.1, dashes: '6 4' },
};

/** The fraction of points, at the tips of peaks, that may lie beyond the colour scale. */
const SPARED = 0.001;

const SLICES = 4;

const seriesTitle = ({ map, band }: MapSeries) =>
  `${TITLES[map.response]}, ${band ? `band ${band}` : 'occupied bands'}`;

function axisTitle(direction: Vec3): string {
  const name = axisName(direction);
  const components = direction.map((x) => draw.numberLabel(Number(x.toFixed(2))));
  return name ? draw.indexed('k', name, '', '(Å⁻¹)') : `k along (${components.join(', ')}) (Å⁻¹)`;
}

/** The copies of `lines` that reach into the view, cut down to the parts that do. */
function repeated(lines: readonly (readonly Point[])[], sheet: Sheet, { low, high }: View): Point[][] {
  const corners = [low, high].flatMap(([x]) => [low, high].map(([, y]) => fractionsOf(sheet, [x, y])));
  const cells = boundsOf(corners);
  const [ss, ts] = [0, 1].map((i) => {
    const first = Math.floor(cells.low[i]);
    return Array.from({ length: Math.ceil(cells.high[i]) - first }, (_, step) => first + step);
  });
  const isInside = (point?: Point) => point?.every((x, i) => x >= low[i] && x <= high[i]);
  const pieces: Point[][] = [];
  for (const [s, t] of ss.flatMap((s) => ts.map((t) => [s, t]))) {
    for (const line of lines) {
      const copy = line.map((corner) => placeOn({ ...sheet, corner }, s, t));
      pieces.push([]);
      copy.forEach((point, at) => {
        if ([at - 1, at, at + 1].some((near) => isInside(copy[near]))) pieces.at(-1)!.push(point);
        else if (pieces.at(-1)!.length > 0) pieces.push([]);
      });
    }
  }
  return pieces.filter((piece) => piece.length > 1);
}

function legend(entries: readonly (readonly [string, Omit<Overlay, 'lines'>])[]): Cell {
  const items = entries.map(([name, { colour, width, dashes }], i) =>
    draw.moved(
      170 * i,
      8,
      draw.stroke([draw.rule(0, 0, 26)], colour, width, dashes) + draw.label(32, 4.5, name, 'start'),
    ),
  );
  return { width: 170 * entries.length - 30, height: 28, markup: items.join('') };
}

/** A column for each map, with a row for the sum and for each band. `aroundZone` repeats a periodic cell. */
export function curvaturePlanePlot(
  result: CurvaturePlane,
  options: MapPlotOptions,
  aroundZone = true,
): string {
  const { origin, vectors, periodic, axes, offset } = result.plane;
  const inFrame = (k: Vec3): Point => {
    const cartesian = toCartesian(k, result.conventions.reciprocalLattice.value);
    return [dot(cartesian, axes[0]), dot(cartesian, axes[1])];
  };
  const sheet: Sheet = { corner: inFrame(origin), spans: vectors.map(inFrame), mesh: result.mesh, periodic };
  const zones = result.zoneOutlines.value.slice(0, aroundZone ? 1 : undefined);
  const tiled = aroundZone && periodic;
  const bounds = tiled ? boundsOf(zones[0] ?? cornersOf(sheet), 0.08) : boundsOf(cornersOf(sheet));
  const view: View = { ...bounds, tiled, size: 380, titles: axes.map(axisTitle) };
  // Two zones share an edge. Drawn in one direction, its dashes coincide.
  const rank = ([x, y]: Point) => x + Math.PI * y;
  const outlines = zones.flatMap((zone) =>
    zone.map((corner, i) => [corner, zone.at(i - 1)!].sort((a, b) => rank(a) - rank(b))),
  );

  function panel(series: MapSeries): Cell {
    const own = result.fermiContour.value
      .filter(({ band }) => band === (series.band ?? band))
      .map(({ points }) => points);
    const overlays = [
      { lines: tiled ? repeated(own, sheet, view) : own, ...STYLE.contour },
      // White between the dashes shows on the darkest colours.
      { lines: outlines, colour: 'white', width: STYLE.zone.width },
      { lines: outlines, ...STYLE.zone },
    ];
    const { values, map } = series;
    const scale = divergingScale(values, options, VISIBLE, SPARED);
    return heatMap(sheet, view, {
      values,
      scale,
      title: seriesTitle(series),
      barTitle: symbolOf(map),
      overlays,
    });
  }

  const series = allSeries({ ...result, maps: visibleMaps(result, options) });
  const rows = [undefined, ...result.bands].map((band) =>
    series.filter((one) => one.band === band).map(panel),
  );
  const where = result.settings.sheet ? '' : planeName(axes[2], offset.value);
  const title = [result.settings.model, where].filter(Boolean).join(', ');
  const contour = result.fermiContour.value.length > 0 ? [['Fermi contour', STYLE.contour] as const] : [];
  return draw.figure(title, conditions(result), rows, legend([...contour, ['Brillouin zone', STYLE.zone]]));
}

/** A row for each map, with slices along b₁ and b₂ at evenly spaced k₃, on one colour scale. */
export function curvatureGridPlot(result: CurvatureGrid, options: MapPlotOptions): string {
  const [n1, n2, n3] = result.mesh;
  const [b1, b2] = result.conventions.reciprocalLattice.value;
  const axes = [b1, cross(cross(b1, b2), b1)].map((v) => vec3((axis) => v[axis] / norm(v)));
  const spans = [b1, b2].map((b): Point => [dot(b, axes[0]), dot(b, axes[1])]);
  const sheet: Sheet = { corner: [0, 0], spans, mesh: [n1, n2], periodic: true };
  const corners = cornersOf(sheet);
  const titles = ['along b₁ (Å⁻¹)', 'across b₁ (Å⁻¹)'].map((text) => `Δk ${text}`);
  const view: View = { ...boundsOf(corners), tiled: false, size: 270, titles };
  const overlays = [{ lines: [[...corners, corners[0]]], ...STYLE.contour }];
  const layers = [...new Set(Array.from({ length: SLICES }, (_, i) => Math.floor((i * n3) / SLICES)))];
  const rows = allSeries({ ...result, maps: visibleMaps(result, options) }).flatMap((series) => {
    const scale = divergingScale(series.values, options, VISIBLE, SPARED);
    const slices = layers.map((layer) =>
      heatMap(sheet, view, {
        values: series.values.slice(layer * n1 * n2, (layer + 1) * n1 * n2),
        scale,
        title: `k₃ = ${short(layer / n3)}`,
        barTitle: layer === layers.at(-1) ? symbolOf(series.map) : undefined,
        overlays,
      }),
    );
    return [[{ width: 0, height: 24, markup: draw.label(0, 18, seriesTitle(series), 'middle', 15) }], slices];
  });
  const title = [result.settings.model, 'slices along b₁ and b₂ from (0, 0, k₃)'].filter(Boolean).join(', ');
  return draw.figure(title, conditions(result), rows);
}
