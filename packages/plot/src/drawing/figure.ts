// SVG for figures with rasters, colour along a line, and indices on symbols. Vega would make those ten times as large.
import { printable } from '@hall/core';

export type Point = readonly [number, number];

export interface Tick {
  /** In pixels along its axis. */
  readonly at: number;
  /** Markup. */
  readonly label: string;
}

/** Markup that is drawn from (0, 0), and the room that it takes. */
export interface Cell {
  readonly width: number;
  readonly height: number;
  readonly markup: string;
}

const HEADING_HEIGHT = 52;

/** Turns any text into markup. */
export const escaped = (text: string): string =>
  printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

const pixels = (value: number) => String(Number(value.toFixed(2)));

/** `content` is markup; attributes are escaped here. */
export function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? pixels(value) : escaped(value)}"`,
  );
  return `<${name}${list.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

export const moved = (x: number, y: number, markup: string): string =>
  element('g', { transform: `translate(${pixels(x)} ${pixels(y)})` }, markup);

export function label(x: number, y: number, markup: string, anchor = 'middle', size = 13): string {
  return element('text', { x, y, 'text-anchor': anchor, 'font-size': size }, markup);
}

export const upright = (x: number, y: number, markup: string): string =>
  moved(x, y, element('g', { transform: 'rotate(-90)' }, label(0, 0, markup, 'middle', 14)));

/** A symbol with its indices, and the markup that follows it after a space. */
export function indexed(base: string, below: string, above: string, rest: string): string {
  const small = (dy: number, text: string, dx = 0) => element('tspan', { dx, dy, 'font-size': 10 }, text);
  const [rise, drop] = [above ? 6 : 0, below ? 4 : 0];
  const indices = (above && small(-rise, above)) + (below && small(rise + drop, below, above ? -5 : 0));
  return base + indices + (rest && element('tspan', { dx: 4, dy: below ? -drop : rise }, rest));
}

export function numberLabel(value: number): string {
  const [mantissa, power] = value.toExponential(2).split('e').map(Number);
  const plain = (x: number) => String(Number(x.toPrecision(10))).replace('-', '−');
  if (value === 0 || (power > -3 && power < 4)) return plain(value);
  const lead = Math.abs(mantissa) === 1 ? plain(mantissa).slice(0, -1) : `${plain(mantissa)}×`;
  return indexed(`${lead}10`, '', plain(power), '');
}

/** The least of 1, 2 and 5 times a power of ten that is at least `size`. */
export function roundedUp(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * (1 - 1e-12))!;
}

/** Up to about seven round values. */
export function roundValues(from: number, to: number): number[] {
  const step = roundedUp((to - from) / 7);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

export const ticksAt = (values: readonly number[], place: (value: number) => number): Tick[] =>
  values.map((value) => ({ at: place(value), label: numberLabel(value) }));

/** Path data for lines through points. */
export const pathData = (lines: readonly (readonly Point[])[]): string =>
  lines.map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')}`).join('');

export function stroke(
  lines: readonly (readonly Point[])[],
  colour: string,
  width = 1,
  dashes = 'none',
): string {
  const style = { fill: 'none', stroke: colour, 'stroke-width': width, 'stroke-dasharray': dashes };
  return element('path', { d: pathData(lines), ...style });
}

/** A horizontal line. */
export const rule = (y: number, from: number, to: number): Point[] => [from, to].map((x) => [x, y]);

/** A vertical line. */
export const post = (x: number, from: number, to: number): Point[] => [from, to].map((y) => [x, y]);

/** A frame that clips `content`, with ticks below it and on its left. */
export function framed(width: number, height: number, content: string, below: Tick[], left: Tick[]): string {
  const marks = [
    ...below.map(({ at }) => post(at, height, height + 5)),
    ...left.map(({ at }) => rule(at, -5, 0)),
  ];
  return [
    element('svg', { width, height, overflow: 'hidden' }, content),
    element('rect', { width, height, fill: 'none', stroke: 'black' }),
    stroke(marks, 'black'),
    ...below.map((tick) => label(tick.at, height + 20, tick.label)),
    ...left.map((tick) => label(-8, tick.at + 4.5, tick.label, 'end')),
  ].join('\n');
}

/** The document: cells in rows, under a title and a subtitle of plain text, and above a `legend`. */
export function figure(
  title: string,
  subtitle: string,
  rows: readonly (readonly Cell[])[],
  legend?: Cell,
): string {
  const widthOf = (row: readonly Cell[]) => row.reduce((sum, cell) => sum + cell.width, 0);
  const all = legend ? [...rows, [legend]] : rows;
  const width = Math.max(...all.map(widthOf), 7 * subtitle.length + 20);
  let height = HEADING_HEIGHT;
  const cells = all.flatMap((row) => {
    const top = height;
    height += Math.max(...row.map((cell) => cell.height));
    const left = (width - widthOf(row)) / 2;
    return row.map((cell, i) => moved(left + widthOf(row.slice(0, i)), top, cell.markup));
  });
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
    width,
    height,
    viewBox: `0 0 ${pixels(width)} ${pixels(height)}`,
    'font-family': 'Helvetica, Arial, sans-serif',
    'stroke-linejoin': 'round',
  };
  const heading = [
    label(width / 2, 22, escaped(title), 'middle', 16),
    label(width / 2, 41, escaped(subtitle)),
  ];
  const content = [element('rect', { width, height, fill: 'white' }), ...heading, ...cells];
  return `${element('svg', attributes, `\n${content.join('\n')}\n`)}\n`;
}
