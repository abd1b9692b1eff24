// The axes of a texture's plot.
import { colourBar, type Diverging, palette } from '../drawing/diverging.js';
import type { Cell, Point } from '../drawing/figure.js';
import { boundsOf, fractionsOf, placeOn, type Sheet } from '../drawing/heat-map.js';
import * as draw from '../drawing/figure.js';

const MARGIN = { left: 66, right: 122, top: 12, bottom: 52 };
export const COLOURS = palette('areas', 101);

/** The longer side in pixels grows from `least` to `most` to give each spin its `room`. */
const SIZE = { least: 440, most: 760, room: 17 };

/** Up to so many spins there is room to show whole skyrmions at the corners of the cell. */
const FEW_SPINS = 200;

/** A rectangle round the magnetic cell, which the cell's images fill. */
export class View {
  readonly width: number;
  readonly height: number;
  /** The mean distance between spins, in pixels. */
  readonly spacing: number;
  private readonly zoom: number;
  private readonly low: Point;
  private readonly high: Point;
  private readonly cell: Sheet;
  private readonly outline: Point[];

  constructor(
    spans: readonly Point[],
    spins: number,
    private readonly axes: readonly string[],
    figureWidth?: number,
  ) {
    this.cell = { corner: [0, 0], spans, mesh: [1, 1], periodic: true };
    this.outline = [0, 1, 3, 2, 0].map((bits) => placeOn(this.cell, bits & 1, bits >> 1));
    const step = Math.sqrt(Math.abs(spans[0][0] * spans[1][1] - spans[0][1] * spans[1][0]) / spins);
    const { low, high } = boundsOf(this.outline);
    const longest = Math.max(high[0] - low[0], high[1] - low[1]);
    const rim = Math.max(0.6 * step, (spins <= FEW_SPINS ? 0.22 : 0.03) * longest);
    this.low = [low[0] - rim, low[1] - rim];
    this.high = [high[0] + rim, high[1] + rim];
    const side = longest + 2 * rim;
    this.zoom = figureWidth
      ? (figureWidth - MARGIN.left - MARGIN.right) / side
      : Math.min(Math.max(SIZE.room / step, SIZE.least / side), SIZE.most / side);
    [this.width, this.height] = [0, 1].map((i) => this.zoom * (this.high[i] - this.low[i]));
    this.spacing = this.zoom * step;
  }

  pixel([x, y]: Point): Point {
    return [this.zoom * (x - this.low[0]), this.zoom * (this.high[1] - y)];
  }

  /** The images of a shape that can reach into the view, in pixels. */
  images(shape: readonly Point[]): Point[][] {
    const box = [0, 1, 2, 3].map((bits): Point => [
      (bits & 1 ? this.high : this.low)[0],
      (bits & 2 ? this.high : this.low)[1],
    ]);
    const [view, own] = [box, shape].map((points) =>
      boundsOf(points.map((point) => fractionsOf(this.cell, point))),
    );
    const found: Point[][] = [];
    for (let i = Math.floor(view.low[0] - own.high[0]); i < view.high[0] - own.low[0] + 1; i++) {
      for (let j = Math.floor(view.low[1] - own.high[1]); j < view.high[1] - own.low[1] + 1; j++) {
        const [dx, dy] = placeOn(this.cell, i, j);
        const image = shape.map(([x, y]) => this.pixel([x + dx, y + dy]));
        const { low, high } = boundsOf(image);
        const reach = this.spacing / 2;
        if (Math.min(...high, this.width - low[0], this.height - low[1]) > -reach) found.push(image);
      }
    }
    return found;
  }

  panel(content: readonly string[], scale: Diverging, barTitle: string): Cell {
    const { width, height } = this;
    const ticks = (i: number) => {
      const all = draw.ticksAt(
        draw.roundValues(this.low[i], this.high[i]),
        (value) => this.pixel([value, value])[i],
      );
      const every = Math.ceil((i ? 18 : 36) / Math.abs(all[1].at - all[0].at));
      return all.filter((_, at) => (at - all.findIndex(({ label }) => label === '0')) % every === 0);
    };
    const edges = [this.outline.map((point) => this.pixel(point))];
    const outline = draw.stroke(edges, 'white', 1.6) + draw.stroke(edges, 'black', 1.6, '6 4');
    const barHeight = Math.max(height, 160);
    const parts = [
      draw.framed(width, height, [...content, outline].join('\n'), ticks(0), ticks(1)),
      draw.label(width / 2, height + 40, `${this.axes[0]} (Å)`, 'middle', 14),
      draw.upright(-46, height / 2, `${this.axes[1]} (Å)`),
      draw.moved(width + 14, 0, colourBar(scale, COLOURS, barHeight, barTitle)),
    ];
    return {
      width: MARGIN.left + width + MARGIN.right,
      height: MARGIN.top + barHeight + MARGIN.bottom,
      markup: draw.moved(MARGIN.left, MARGIN.top, parts.join('\n')),
    };
  }
}
