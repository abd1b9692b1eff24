// A scale that is symmetric about zero, and its colours. Blue and orange stay apart for colour-blind readers.
import {
  element,
  label,
  pathData,
  type Point,
  roundedUp,
  roundValues,
  rule,
  stroke,
  ticksAt,
  upright,
} from './figure.js';
import { pngUrl } from './png.js';
import { channelsOf } from './vega.js';

export interface ScaleOptions {
  readonly scale?: 'log' | 'linear';
  readonly limit?: number;
}

export interface Diverging {
  /** From −1 to 1 within the limits. */
  place(value: number): number;
  readonly ticks: number[];
  /** Whether values lie beyond the limits. */
  readonly saturates: boolean;
}

export type Palette = readonly (readonly number[])[];

/** From −1 to 1. A line needs a middle that shows on white. */
const STOPS = {
  areas: ['08306b', '2171b5', '8fc3e0', 'fafafa', 'fdb271', 'd94801', '7f2704'],
  lines: ['08306b', '1663b0', '58a5dc', 'cccccc', 'f59a45', 'd63f00', '7f1d04'],
};

const BAR_WIDTH = 14;

export function palette(kind: keyof typeof STOPS, colours: number): Palette {
  const stops = STOPS[kind].map(channelsOf);
  return Array.from({ length: colours }, (_, i) => {
    const position = (i * (stops.length - 1)) / (colours - 1);
    const lower = Math.min(Math.floor(position), stops.length - 2);
    return stops[lower].map((from, c) =>
      Math.round(from + (position - lower) * (stops[lower + 1][c] - from)),
    );
  });
}

export const colourIndex = (place: number, { length }: Palette): number =>
  Math.round(((Math.max(-1, Math.min(1, place)) + 1) / 2) * (length - 1));

/** Values below `least` are noise. Up to the fraction `spared` of the values may lie beyond the limit. */
export function divergingScale(
  values: ArrayLike<number>,
  options: ScaleOptions,
  least: number,
  spared = 0,
): Diverging {
  const sizes = Float64Array.from(values, Math.abs).sort();
  const quantile = (fraction: number) =>
    Math.max(sizes[Math.ceil(fraction * (sizes.length - 1))] ?? 0, least);
  const limit = options.limit ?? roundedUp(quantile(1 - spared));
  const saturates = quantile(1) > limit;
  if (options.scale === 'linear')
    return { place: (value) => value / limit, ticks: roundValues(-limit, limit), saturates };

  // Linear up to the power of ten that is nearest to the median, then logarithmic for at most five decades.
  const top = Math.floor(Math.log10(limit) + 1e-9);
  const knee = Math.max(
    Math.min(Math.round(Math.log10(quantile(0.5))), Math.round(Math.log10(limit)) - 1),
    top - 4,
  );
  const stretch = (value: number) => Math.asinh(value / 10 ** knee);
  const powers = Array.from({ length: top - knee + 1 }, (_, i) => 10 ** (knee + i));
  return {
    place: (value) => stretch(value) / stretch(limit),
    ticks: [0, ...[...powers, limit].flatMap((power) => [power, -power])],
    saturates,
  };
}

/** The ticks of an axis of `height` pixels, without those that would collide. */
export function spacedTicks(scale: Diverging, height: number): ReturnType<typeof ticksAt> {
  const y = (value: number) => (height * (1 - scale.place(value))) / 2;
  const kept = [0];
  for (const value of scale.ticks.toSorted((a, b) => Math.abs(b) - Math.abs(a))) {
    if (kept.every((other) => Math.abs(y(other) - y(value)) >= 15)) kept.push(value);
  }
  return ticksAt(kept, y);
}

/** It is 90 pixels wide with its `title`, which is markup. Pointed ends show that the scale saturates. */
export function colourBar(scale: Diverging, colours: Palette, height: number, title: string): string {
  const image = pngUrl(1, colours.length, colours, (_, y) => colours.length - 1 - y);
  const ticks = spacedTicks(scale, height);
  const ends = [
    { y: 0, tip: -9, colour: colours[colours.length - 1] },
    { y: height, tip: height + 9, colour: colours[0] },
  ].map(({ y, tip, colour }) => {
    const triangle: Point[] = [...rule(y, 0, BAR_WIDTH), [BAR_WIDTH / 2, tip]];
    return element('path', { d: pathData([triangle]), fill: `rgb(${colour})` });
  });
  return [
    element('image', { width: BAR_WIDTH, height, preserveAspectRatio: 'none', 'xlink:href': image }),
    ...(scale.saturates ? ends : []),
    element('rect', { width: BAR_WIDTH, height, fill: 'none', stroke: 'black' }),
    stroke(
      ticks.map(({ at }) => rule(at, BAR_WIDTH, BAR_WIDTH + 4)),
      'black',
    ),
    ...ticks.map((tick) => label(BAR_WIDTH + 7, tick.at + 4.5, tick.label, 'start')),
    upright(ticks.some((tick) => tick.label.includes('×')) ? 96 : 84, height / 2, title),
  ].join('\n');
}
