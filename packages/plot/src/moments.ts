// The moments in a cell, in parallel projection.
import { cross, dot, type Mat3, norm, type Structure, toCartesian, vec3, type Vec3 } from '@hall/core';
import { cellsWithin, minus, plus, scaled, unit } from '@hall/core/math';
import * as draw from './drawing/figure.js';
import type { Cell, Point } from './drawing/figure.js';
import { boundsOf } from './drawing/heat-map.js';
import { COLOURS } from './drawing/vega.js';

const [MOST_PANELS, PANELS_IN_A_ROW] = [36, 4];

/** In pixels, for one panel and for several. */
const [LARGE, SMALL, MARGIN] = [440, 200, 36];

/** Atoms this near to a face of the cell, in reduced coordinates, are drawn on the opposite face too. */
const ON_FACE = 1e-3;

/** A moment leaves the page if this share of it points at the reader, or away. */
const LEAVES_PAGE = 0.5;
const KEY = [
  ['towards the reader', COLOURS[1]],
  ['near the page', '#222'],
  ['away', COLOURS[0]],
];

export interface MomentsPanel {
  readonly title: string;
  readonly caption: string;
  readonly moments: readonly Vec3[];
}

/** Oblique ways to the reader, in the frame of a and b, along which no two axes overlap. */
const OUTLOOKS: Vec3[] = [
  [-0.42, -0.3, 1],
  [0.45, 0.25, 1],
  [0.35, -1, 0.45],
];

/** Right, up and towards the reader. The first outlook is taken unless another shows the moments clearly better. */
function viewOf([a, b]: Mat3, moments: readonly Vec3[]): Mat3 {
  const [x, z] = [unit(a), unit(cross(a, b))];
  const ways = OUTLOOKS.map((outlook) => unit(toCartesian(outlook, [x, cross(z, x), z])));
  const shown = (way: Vec3) => moments.reduce((sum, moment) => sum + Math.sqrt(norm(cross(way, moment))), 0);
  const towards = ways.reduce((best, way) => (shown(way) > 1.1 * shown(best) ? way : best));
  const up = unit(cross(towards, x));
  return [cross(up, towards), up, towards];
}

function withImages({ atoms }: Structure): { index: number; position: Vec3 }[] {
  return atoms.flatMap(({ position }, index) => {
    const home = vec3((axis) => position[axis] - Math.floor(position[axis] + ON_FACE));
    return cellsWithin(1)
      .map((cell) => ({ index, position: plus(home, cell) }))
      .filter((image) => image.position.every((x) => x >= -ON_FACE && x <= 1 + ON_FACE));
  });
}

function arrow([x, y]: Point, [dx, dy]: Point, colour: string, width: number): string {
  const length = Math.hypot(dx, dy);
  const dot = draw.element('circle', { cx: x, cy: y, r: 1.6 * width, fill: colour });
  if (length < 3 * width) return dot;
  const head = Math.min(4 * width, 0.5 * length) / length;
  const at = (along: number, across = 0): Point => [
    x + along * dx - across * dy,
    y + along * dy + across * dx,
  ];
  const tip = draw.element('path', {
    d: draw.pathData([[at(0.5), at(0.5 - head, 0.45 * head), at(0.5 - head, -0.45 * head)]]),
    fill: colour,
  });
  return dot + draw.stroke([[at(-0.5), at(0.5 - 0.9 * head)]], colour, width) + tip;
}

function legend(): Cell {
  const entries = KEY.map(([name, colour], i) =>
    draw.moved(170 * i, 10, arrow([12, 0], [24, 0], colour, 2) + draw.label(30, 4.5, name, 'start', 12)),
  );
  return { width: 410, height: 30, markup: entries.join('') };
}

export function momentsPlot(
  name: string | undefined,
  cell: Structure,
  panels: readonly MomentsPanel[],
): string {
  const view = viewOf(
    cell.lattice,
    panels.slice(0, MOST_PANELS).flatMap(({ moments }) => moments),
  );
  const seen = (vector: Vec3) => vec3((axis) => dot(view[axis], vector));
  const flat = (position: Vec3): Point => [
    seen(toCartesian(position, cell.lattice))[0],
    -seen(toCartesian(position, cell.lattice))[1],
  ];
  const corners = cellsWithin(1).filter((corner) => corner.every((x) => x >= 0));
  const { low, high } = boundsOf(corners.map(flat));
  const size = panels.length > 1 ? SMALL : LARGE;
  const zoom = size / Math.max(high[0] - low[0], high[1] - low[1]);
  const [width, height] = [size + 2 * MARGIN, zoom * (high[1] - low[1]) + 2 * MARGIN + 36];
  const pixel = (position: Vec3): Point => [
    width / 2 + zoom * (flat(position)[0] - (low[0] + high[0]) / 2),
    30 + MARGIN + zoom * (flat(position)[1] - low[1]),
  ];
  const edges = corners.flatMap((from) =>
    corners
      .filter((to) => norm(minus(to, from)) === 1 && dot(minus(to, from), [1, 1, 1]) > 0)
      .map((to) => [from, to].map(pixel)),
  );
  const names = [...'abc'].map((letter, axis) => {
    const [x, y] = pixel(vec3((i) => 0.7 * +(i === axis)));
    return draw.element(
      'text',
      { x: x - 11, y: y + 13, 'font-size': 12, 'font-style': 'italic', fill: '#666' },
      letter,
    );
  });
  const depth = ({ position }: { position: Vec3 }) => seen(toCartesian(position, cell.lattice))[2];
  const atoms = withImages(cell).sort((a, b) => depth(a) - depth(b));
  const drawn = panels.slice(0, MOST_PANELS).map(({ title, caption, moments }): Cell => {
    const largest = moments.reduce((most, moment) => Math.max(most, norm(moment)), 0);
    const count = atoms.filter(({ index }) => norm(moments[index]) > 0).length;
    const reach = size * Math.min(0.2, 0.6 / Math.sqrt(count));
    const marks = atoms.map(({ index, position }) => {
      const [[cx, cy], moment] = [pixel(position), scaled(seen(moments[index]), 1 / largest)];
      if (norm(moment) < 1e-6)
        return draw.element('circle', { cx, cy, r: Math.max(1.2, reach / 26), fill: '#bbb' });
      const colour = KEY[Math.abs(moment[2]) < LEAVES_PAGE * norm(moment) ? 1 : moment[2] > 0 ? 0 : 2][1];
      return arrow([cx, cy], [reach * moment[0], -reach * moment[1]], colour, Math.max(1, reach / 22));
    });
    const heading =
      draw.label(width / 2, 18, draw.escaped(title), 'middle', 14) +
      draw.label(width / 2, 34, draw.escaped(caption), 'middle', 12);
    return { width, height, markup: [heading, draw.stroke(edges, '#999'), ...names, ...marks].join('\n') };
  });
  const rows = Array.from({ length: Math.ceil(drawn.length / PANELS_IN_A_ROW) }, (_, row) =>
    drawn.slice(row * PANELS_IN_A_ROW, (row + 1) * PANELS_IN_A_ROW),
  );
  const left = panels.length > drawn.length ? `The first ${drawn.length} of ${panels.length}. ` : '';
  return draw.figure(name ?? 'Structure', `${left}Grey atoms have no moment.`, rows, legend());
}
