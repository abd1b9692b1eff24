// For each map, the bands coloured by their curvature, above the sum over the occupied ones.
import type { CurvatureMap, CurvaturePath } from '@hall/kubo';
import * as draw from './drawing/figure.js';
import { energyWindow, pointLabel } from './drawing/band-axes.js';
import {
  colourBar,
  colourIndex,
  divergingScale,
  palette,
  type ScaleOptions,
  spacedTicks,
} from './drawing/diverging.js';
import type { Cell, Point, Tick } from './drawing/figure.js';
import { conditions, type MapPlotOptions, symbolOf, TITLES, VISIBLE, visibleMaps } from './series/maps.js';

const [WIDTH, BANDS_HEIGHT, SUM_HEIGHT, GAP] = [520, 320, 150, 14];
const MARGIN = { left: 72, right: 118, top: 28, bottom: 34 };
const COLOURS = palette('lines', 41);

/** The fraction of points, at the tips of peaks, that may lie beyond the colour scale. */
const SPARED = 0.02;

/** The horizontal axis: a place for each point, and for each label. */
interface Route {
  readonly x: readonly number[];
  readonly ticks: Tick[];
}

function routeOf({ distances, ticks = [] }: CurvaturePath): Route {
  const lengths = distances!.value;
  const place = (distance: number) => (WIDTH * distance) / lengths[lengths.length - 1];
  return {
    x: lengths.map(place),
    ticks: ticks.map(({ distance, label }) => ({
      at: place(distance),
      label: draw.escaped(pointLabel(label)),
    })),
  };
}

/** Joins the steps between points into lines of one colour each. A step without a colour is left out, as is a jump. */
function linesByColour(
  { x }: Route,
  y: readonly number[],
  colourOf: (step: number) => number | undefined,
  lines: Point[][][],
) {
  let previous: number | undefined;
  for (let step = 0; step + 1 < x.length; step++) {
    const colour = x[step] === x[step + 1] ? undefined : colourOf(step);
    if (colour !== undefined) {
      if (colour !== previous) lines[colour].push([[x[step], y[step]]]);
      lines[colour].at(-1)!.push([x[step + 1], y[step + 1]]);
    }
    previous = colour;
  }
}

/** Bands within a `pixel` are drawn over one another, so each gets their mean: else one colour would hide its opposite. */
function blended(energies: number[][], values: number[][], pixel: number): number[][] {
  const means = values.map((band) => [...band]);
  energies[0]?.forEach((_, at) => {
    const bands = [...energies.keys()].sort((a, b) => energies[a][at] - energies[b][at]);
    for (let first = 0, end = 1; first < bands.length; first = end++) {
      while (end < bands.length && energies[bands[end]][at] - energies[bands[first]][at] < pixel) end++;
      const group = bands.slice(first, end);
      const mean = group.reduce((sum, band) => sum + values[band][at], 0) / group.length;
      for (const band of group) means[band][at] = mean;
    }
  });
  return means;
}

const dividers = ({ ticks }: Route, height: number) =>
  draw.stroke(
    ticks.map(({ at }) => draw.post(at, 0, height)),
    '#999',
    0.6,
  );

function bandsPanel(
  result: CurvaturePath,
  map: CurvatureMap,
  route: Route,
  [low, high]: Point,
  options: ScaleOptions,
): string {
  const energies = result.energies.value;
  const curvatures = blended(energies, map.perBand.value, (high - low) / BANDS_HEIGHT);
  const y = (energy: number) => (BANDS_HEIGHT * (high - energy)) / (high - low);
  const shown = curvatures.flatMap((values, i) =>
    values.filter((_, at) => energies[i][at] >= low && energies[i][at] <= high),
  );
  const scale = divergingScale(shown, options, VISIBLE, SPARED);
  const lines = COLOURS.map((): Point[][] => []);
  energies.forEach((band, i) => {
    const values = curvatures[i];
    const colourOf = (at: number) => {
      if (Math.max(band[at], band[at + 1]) < low || Math.min(band[at], band[at + 1]) > high) return undefined;
      // A band that coincides with the one before has the same curvature, and is drawn already.
      if (energies[i - 1]?.[at] === band[at] && energies[i - 1][at + 1] === band[at + 1]) return undefined;
      return colourIndex((scale.place(values[at]) + scale.place(values[at + 1])) / 2, COLOURS);
    };
    linesByColour(route, band.map(y), colourOf, lines);
  });
  // The strongest colours go on top.
  const strength = (colour: number) => Math.abs(2 * colour + 1 - COLOURS.length);
  const bands = [...COLOURS.keys()]
    .filter((colour) => lines[colour].length > 0)
    .sort((a, b) => strength(a) - strength(b))
    .map((colour) => draw.stroke(lines[colour], `rgb(${COLOURS[colour]})`, 2.2));
  const level = y(result.fermiEnergy.value);
  const fermi = [
    draw.stroke([draw.rule(level, 0, WIDTH)], 'black', 0.8, '5 3'),
    draw.label(5, level - 7, draw.indexed('E', 'F', '', ''), 'start'),
  ];
  const content = [
    dividers(route, BANDS_HEIGHT),
    draw.element('g', { 'stroke-linecap': 'round' }, bands.join('\n')),
    ...fermi,
  ];
  return [
    draw.framed(WIDTH, BANDS_HEIGHT, content.join('\n'), [], draw.ticksAt(draw.roundValues(low, high), y)),
    draw.upright(-54, BANDS_HEIGHT / 2, 'Energy (eV)'),
    draw.moved(WIDTH + 14, 0, colourBar(scale, COLOURS, BANDS_HEIGHT, symbolOf(map))),
  ].join('\n');
}

function sumPanel(map: CurvatureMap, route: Route, options: ScaleOptions): string {
  const scale = divergingScale(map.occupied.value, { scale: options.scale }, VISIBLE);
  const y = map.occupied.value.map((value) => (SUM_HEIGHT * (1 - scale.place(value))) / 2);
  const lines: Point[][] = [];
  linesByColour(route, y, () => 0, [lines]);
  const zero = draw.stroke([draw.rule(SUM_HEIGHT / 2, 0, WIDTH)], '#999', 0.6);
  const content = dividers(route, SUM_HEIGHT) + zero + draw.stroke(lines, 'black', 1.2);
  return [
    draw.framed(WIDTH, SUM_HEIGHT, content, route.ticks, spacedTicks(scale, SUM_HEIGHT)),
    draw.upright(-54, SUM_HEIGHT / 2, `Occupied ${symbolOf(map)}`),
  ].join('\n');
}

export function curvaturePathPlot(
  result: CurvaturePath,
  options: MapPlotOptions & { readonly window?: Point },
): string {
  const route = routeOf(result);
  const window = options.window ?? energyWindow(result.energies.value, result.fermiEnergy.value);
  const cells = visibleMaps(result, options).map((map): Cell => {
    const parts = [
      draw.label(WIDTH / 2, -9, TITLES[map.response], 'middle', 14),
      bandsPanel(result, map, route, window, options),
      draw.moved(0, BANDS_HEIGHT + GAP, sumPanel(map, route, options)),
    ];
    return {
      width: MARGIN.left + WIDTH + MARGIN.right,
      height: MARGIN.top + BANDS_HEIGHT + GAP + SUM_HEIGHT + MARGIN.bottom,
      markup: draw.moved(MARGIN.left, MARGIN.top, parts.join('\n')),
    };
  });
  return draw.figure(
    result.settings.model ?? '',
    conditions(result),
    cells.map((cell) => [cell]),
  );
}
