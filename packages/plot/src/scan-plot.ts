import { printable } from '@hall/core';
import type { PhononHall } from '@hall/phonon';
import { type Axis, type Panel, renderSvg, scripts } from './drawing/vega.js';
import { kappaScan, type KappaView } from './series/kappa.js';
import {
  chosenSeries,
  conditionsLine,
  type Curves,
  largest,
  type Scan,
  type ScanAxis,
  type Series,
} from './series/scan.js';
import { approximationsLine } from './series/settings.js';

/** More panels than this go in two columns. */
const MOST_IN_A_COLUMN = 3;

/** What the labels of a panel take of its width, in pixels. */
const MARGINS = 110;

/** Below this a response is rounding noise, which a plot should not blow up. */
const visible = (unit: string) => (unit.endsWith('S/cm') ? 0.05 : 1e-5);

/** Fewer points than this are drawn one by one, each with the whole of its error. */
const MANY_POINTS = 20;

const isVisible = ({ of, value, bar }: Series) =>
  largest(value.length < MANY_POINTS ? [...value, ...bar] : value) > visible(of.data.unit);

function label({ of, component }: Series): string {
  const [below, above] = (of.indices ?? component).split('_').reverse();
  return of.symbol + scripts(below, above);
}

/** Components that symmetry makes equal share one curve, which has all their names and their widest bar. */
function distinctCurves(series: readonly Series[]): [Series, string][] {
  const twinsOf = (one: Series) =>
    series.filter(
      ({ of, value }) =>
        of === one.of && value.every((x, row) => !(Math.abs(x - one.value[row]) > 1e-9 * Math.abs(x))),
    );
  return series
    .filter((one) => twinsOf(one)[0] === one)
    .map((one) => {
      const twins = twinsOf(one);
      const bar = one.bar.map((_, row) => largest(twins.map((twin) => twin.bar[row])));
      return [{ ...one, bar }, twins.map(label).join(' = ')];
    });
}

const subscripted = (unit: string) => unit.replace('k_B', `k${scripts('B')}`);

/** `along` runs from left to right. Where the scan has another axis too, `across`, that gives the colours. */
function panel(series: Series[], along: ScanAxis, across?: ScanAxis, width?: number): Panel {
  const { title, data } = series[0].of;
  const variants = [...new Set(series.map(({ of }) => of.variant?.label ?? ''))];
  // A ratio that does not exist leaves a gap in its curve.
  const known = (value: number) => (Number.isNaN(value) ? null : value);
  const values = distinctCurves(series).flatMap(([one, name]) =>
    along.values.map((position, row) => ({
      position,
      value: known(one.value[row]),
      low: known(one.value[row] - (one.bar[row] || 0)),
      high: known(one.value[row] + (one.bar[row] || 0)),
      curve: across ? across.values[row] : name,
      variant: one.of.variant?.label ?? '',
    })),
  );
  const [lowest, highest] = [Math.min(...along.values), Math.max(...along.values)];
  const margin = lowest === highest ? 0.5 : 0;
  const x: Axis = {
    field: 'position',
    type: 'quantitative',
    title: `${along.title[0].toUpperCase()}${along.title.slice(1)} (${along.unit})`,
    scale: { domain: [lowest - margin, highest + margin], nice: false },
    ...(width && { axis: { tickCount: Math.round(width / 80) } }),
  };
  const points = new Set(along.values).size;
  // A band far wider than a long curve would flatten it, and is cut off.
  const room = points < MANY_POINTS ? Infinity : Math.max(...series.map(({ value }) => largest(value))) / 2;
  const domain = values.reduce(
    ([least, most], { value, low, high }) => [
      Math.min(least, Math.max(low ?? 0, (value ?? 0) - room)),
      Math.max(most, Math.min(high ?? 0, (value ?? 0) + room)),
    ],
    [0, visible(data.unit)],
  );
  const y: Axis = {
    field: 'value',
    type: 'quantitative',
    title: [
      across ? `${title} ${label(series[0])}` : title,
      ...(data.unit === '1' ? [] : [subscripted(data.unit)]),
    ],
    scale: { domain, nice: true },
  };
  const place = width ? ({ orient: 'top', offset: 6, columns: Math.floor(width / 130) } as const) : {};
  const color = {
    field: 'curve',
    legend: { symbolOpacity: 1, ...place },
    ...(across
      ? ({
          type: 'ordinal',
          title: `${across.title} (${across.unit})`,
          scale: { scheme: { name: 'viridis', extent: [0, 0.85] as number[] } },
        } as const)
      : ({ type: 'nominal', title: null, sort: null } as const)),
  };
  const strokeDash = {
    field: 'variant',
    type: 'nominal' as const,
    title: null,
    ...(width && { legend: { orient: 'bottom' as const, direction: 'vertical' as const, offset: 6 } }),
    scale: {
      domain: variants,
      range: [
        [1, 0],
        [6, 3],
      ],
    },
  };
  const { marked = NaN } = along;
  const marks = lowest <= marked && marked <= highest ? [{ position: marked }] : [];
  const band = { x, y: { ...y, field: 'low' }, y2: { field: 'high' }, color, detail: { field: 'variant' } };
  // The bars of one level lie on each other, so each needs its ends marked.
  const caps = (points > 1 ? [] : ['low', 'high']).map((field) => ({
    mark: { type: 'tick' as const, orient: 'horizontal' as const, size: 14, thickness: 1.6, opacity: 1 },
    encoding: { x, y: { ...y, field }, color },
  }));
  return {
    width: width ? width - MARGINS : 440,
    height: width ? 170 : 220,
    data: { values },
    layer: [
      {
        mark:
          points > 1
            ? { type: 'area', opacity: 0.2, invalid: 'filter', clip: true }
            : { type: 'rule', clip: true },
        encoding: band,
      },
      ...caps,
      {
        data: { values: [{}] },
        mark: { type: 'rule', color: '#999' },
        encoding: { y: { datum: 0, type: 'quantitative' } },
      },
      { data: { values: marks }, mark: { type: 'rule', color: '#999', strokeDash: [2, 3] }, encoding: { x } },
      {
        mark: { type: 'line', strokeWidth: 1.6, point: points < MANY_POINTS },
        encoding: { x, y, color, ...(variants.length > 1 && { strokeDash }) },
      },
    ],
  };
}

/**
 * One panel for each quantity that does not vanish, with the error as a band. A `width` in pixels gives one column
 * of that width, without the heading.
 */
export function tensorsPlot(
  scan: Curves,
  heading: { title: string; conditions: string; approximations?: string },
  components?: readonly string[],
  width?: number,
): Promise<string> {
  const distinct = ({ values }: ScanAxis) => new Set(values).size;
  const [along, second] = scan.axes
    .filter(({ follows }) => !follows)
    .toSorted((a, b) => distinct(b) - distinct(a));
  const across = second && distinct(second) > 1 ? second : undefined;
  const chosen = chosenSeries(scan, components).filter(({ of }) => !of.unplotted);
  const series = chosen.some(isVisible) ? chosen.filter(isVisible) : chosen;
  // Diagonal components would dwarf the others.
  const panelOf = ({ of, component }: Series) =>
    `${of.title} ${across ? component : /(.)\1/.test(component)}`;
  const panels = [...new Set(series.map(panelOf))].map((key) =>
    panel(
      series.filter((one) => panelOf(one) === key),
      along,
      across,
      width,
    ),
  );
  const fixed = second && !across ? [`${second.title} ${second.values[0]} ${second.unit}`] : [];
  const subtitle = [[...fixed, heading.conditions].join(', '), heading.approximations ?? []].flat();
  return renderSvg({
    ...(!width && { title: { text: printable(heading.title), subtitle } }),
    concat: panels,
    columns: !width && panels.length > MOST_IN_A_COLUMN ? 2 : 1,
    resolve: { scale: { color: 'independent', strokeDash: 'independent' } },
  });
}

export const scanPlot = (scan: Scan, components?: readonly string[], width?: number): Promise<string> =>
  tensorsPlot(
    scan,
    {
      title: scan.result.settings.model ?? '',
      conditions: conditionsLine(scan),
      approximations: approximationsLine(scan.result),
    },
    components,
    width,
  );

export function kappaPlot(
  runs: readonly PhononHall[],
  { components, parts }: KappaView = {},
): Promise<string> {
  const { curves, ...heading } = kappaScan(runs, parts);
  return tensorsPlot(curves(runs.length > 1 && runs[0].temperature.value.length > 1), heading, components);
}
