// One layer of a spin texture, seen from its normal: arrows for the in-plane part, and colour for the rest.
import { dot, InputError, type Vec3 } from '@hall/core';
import { emergentField, type SpinTexture, textureLayers, topologicalCharge } from '@hall/skyrmion';
import { colourIndex, type Diverging, divergingScale } from '../drawing/diverging.js';
import { type Cell, figure, type Point } from '../drawing/figure.js';
import { COLOURS, View } from './view.js';
import * as draw from '../drawing/figure.js';

/** Where spins lie closer than this many pixels, only some get an arrow. */
const ARROW_ROOM = 11;

/** In pixels; a shorter one would show no direction. */
const SHORTEST_ARROW = 2.5;

/** In tesla; a weaker field is rounding. */
const LEAST_FIELD = 1e-3;

export interface TexturePlotOptions {
  readonly title?: string;
  /** Adds a panel with the emergent field. */
  readonly emergentField?: boolean;
  /** From 1 at the lowest, which is the default. */
  readonly layer?: number;
  /** Of each panel with its labels, in pixels. By default it grows with the number of spins. */
  readonly width?: number;
}

/** One path for each colour keeps the file small. A value of null is grey. */
function byColour<Shape>(
  items: readonly { value: number | null; shapes: Shape[] }[],
  scale: Diverging,
  render: (shapes: Shape[], colour: string) => string,
): string[] {
  const groups = new Map<string, Shape[]>();
  for (const { value, shapes } of items) {
    const colour = value === null ? '#888' : `rgb(${COLOURS[colourIndex(scale.place(value), COLOURS)]})`;
    if (!groups.has(colour)) groups.set(colour, []);
    groups.get(colour)!.push(...shapes);
  }
  return [...groups].map(([colour, shapes]) => render(shapes, colour));
}

/** An outline centred on its atom. `full` is the length for a spin in the plane. */
function arrow([x, y]: Point, [sx, sy]: Vec3, full: number): Point[] {
  const size = Math.hypot(sx, sy);
  const [half, bulk] = [(full * size) / 2, full * Math.min(1, 0.35 + size)];
  const [neck, shaft, head] = [Math.max(half - 0.36 * bulk, -half), 0.045 * bulk, 0.17 * bulk];
  const side: Point[] = [
    [-half, shaft],
    [neck, shaft],
    [neck, head],
  ];
  const outline: Point[] = [...side, [half, 0], ...side.map(([u, v]): Point => [u, -v]).reverse(), side[0]];
  return outline.map(([u, v]) => [x + (u * sx - v * sy) / size, y - (u * sy + v * sx) / size]);
}

function spinsPanel(view: View, spins: readonly { at: Point; spin: Vec3 }[], title: string): Cell {
  const scale = divergingScale([], { scale: 'linear', limit: 1 }, 0);
  const dots = spins.map(({ at, spin }) => ({ spin, value: spin[2], shapes: view.images([at]).flat() }));
  const isDense = view.spacing < ARROW_ROOM;
  const nearest = dots[0].shapes[0];
  const gaps = dots.flatMap(({ shapes }) =>
    shapes.map(([x, y]) => Math.hypot(x - nearest[0], y - nearest[1])),
  );
  const gap = gaps.reduce(
    (least, length) => (length > 0 ? Math.min(least, length) : least),
    1.1 * view.spacing,
  );
  // Dense discs overlap, and so fill the plane.
  const discs = byColour(dots, scale, (points, colour) => {
    const d = draw.pathData(points.map((point) => [point, point]));
    const width = isDense ? 1.45 * view.spacing : 0.96 * gap;
    return draw.element('path', { d, stroke: colour, 'stroke-width': width, 'stroke-linecap': 'round' });
  });
  const atoms = dots.flatMap(({ spin, shapes }) => shapes.map((point) => ({ point, spin })));
  const [shown, full] = isDense ? [thinned(atoms, 1.3 * ARROW_ROOM), 1.2 * ARROW_ROOM] : [atoms, 0.9 * gap];
  const arrows = shown
    .filter(({ spin }) => full * Math.hypot(spin[0], spin[1]) > SHORTEST_ARROW)
    .map(({ point, spin }) => arrow(point, spin, full));
  // A white edge goes under the arrows, so that they show on dark discs.
  const d = draw.pathData(arrows);
  const edged = [
    draw.element('path', { d, stroke: 'white', 'stroke-width': Math.min(full / 15, 1.6) }),
    draw.element('path', { d }),
  ];
  return view.panel(
    [draw.element('rect', { width: view.width, height: view.height, fill: '#e4e4e4' }), ...discs, ...edged],
    scale,
    title,
  );
}

/** The atom nearest to the middle of each square of a grid. */
function thinned<Atom extends { point: Point }>(atoms: readonly Atom[], side: number): Atom[] {
  const offCentre = ({ point }: Atom) => Math.hypot(...point.map((x) => x / side - Math.round(x / side)));
  const chosen = new Map<string, Atom>();
  for (const atom of atoms) {
    const key = atom.point.map((x) => Math.round(x / side)).join();
    if (!chosen.has(key) || offCentre(atom) < offCentre(chosen.get(key)!)) chosen.set(key, atom);
  }
  return [...chosen.values()];
}

function fieldPanel(
  view: View,
  triangles: readonly Point[][],
  field: readonly (number | null)[],
  title: string,
): Cell {
  const scale = divergingScale(
    field.map((value) => value ?? 0),
    { scale: 'linear' },
    LEAST_FIELD,
  );
  const items = triangles.map((corners, i) => ({
    value: field[i],
    shapes: view.images([...corners, corners[0]]),
  }));
  // An edge of the same colour closes the hairlines between triangles.
  const fills = byColour(items, scale, (shapes, colour) =>
    draw.element('path', { d: draw.pathData(shapes), fill: colour, stroke: colour, 'stroke-width': 0.6 }),
  );
  return view.panel(fills, scale, title);
}

const signed = (value: number) => String(Number(value.toPrecision(4))).replace('-', '−');

function texturePanels(
  texture: SpinTexture,
  options: TexturePlotOptions,
): { panels: Cell[]; caption: string } {
  const { layer = 1, width } = options;
  const { vectors, frame, layers } = textureLayers(texture);
  if (!layers[layer - 1]) {
    throw new InputError(`the texture has no layer ${layer}`, `Give a number from 1 to ${layers.length}.`);
  }
  const flat = (vector: Vec3): Point => [dot(vector, frame[0]), dot(vector, frame[1])];
  const spins = layers[layer - 1].spins.map(({ position, spin }) => ({
    at: flat(position),
    spin: [...flat(spin), dot(spin, frame[2])] as const,
  }));
  const names = frame.map((axis, i) => 'xyz'[axis.findIndex((part) => part > 1 - 1e-6)] ?? `${'xyz'[i]}′`);
  const view = new View([flat(vectors[0]), flat(vectors[1])], spins.length, names, width);
  const panels = [spinsPanel(view, spins, draw.indexed('s', names[2], '', ''))];

  const { charge, notes } = topologicalCharge(texture);
  const doubt = notes.some(({ code }) => code === 'coarse-texture') ? ' (coarse texture)' : '';
  const facts = [
    `Topological charge ${charge === null ? 'undefined' : signed(charge)}${doubt}`,
    layers.length > 1
      ? `layer ${layer} of ${layers.length}, with ${spins.length} spins`
      : `${spins.length} spins in the cell`,
  ];
  if (options.emergentField) {
    const { mean, layers: fields } = emergentField(texture);
    const { triangles, field } = fields[layer - 1];
    const corners = triangles.value.map((triangle) => triangle.map(flat));
    panels.push(fieldPanel(view, corners, field.value, `Emergent ${draw.indexed('B', names[2], '', '(T)')}`));
    if (mean.value !== null) facts.push(`mean emergent field ${signed(mean.value)} T`);
  }
  return { panels, caption: facts.join('; ') };
}

export function texturePlot(texture: SpinTexture, options: TexturePlotOptions = {}): string {
  const { panels, caption } = texturePanels(texture, options);
  return draw.figure(options.title ?? 'Spin texture', caption, [panels]);
}

/** The spins and the emergent field as a figure each, for a narrow page. */
export function textureFigures(texture: SpinTexture, width: number): { figures: string[]; caption: string } {
  const { panels, caption } = texturePanels(texture, { emergentField: true, width });
  return {
    figures: panels.map((panel, at) => figure('', ['Spins', 'Emergent field'][at], [[panel]])),
    caption,
  };
}
