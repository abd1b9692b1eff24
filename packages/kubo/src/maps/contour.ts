// The lines on which a band is at the Fermi level, by marching squares. Only three rows of energies are kept.
import { sumOf } from '@hall/core/math';
import type { PlanePoint } from './types.js';

/** Where a line crosses an edge of the mesh, in steps of the mesh, and the crossings that it leads to. */
interface Crossing {
  readonly point: PlanePoint;
  readonly neighbours: Crossing[];
}

/** The corners of a square in turn. Edge e runs from corner e to the next. */
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Uses up the links from `start`. A closed line ends on its first point. */
function follow(start: Crossing): PlanePoint[] {
  const points = [start.point];
  for (let here = start, next; (next = here.neighbours.pop()); here = next) {
    next.neighbours.splice(next.neighbours.indexOf(here), 1);
    points.push(next.point);
  }
  return points;
}

export class FermiContour {
  /** E − E_F as [column][band]. */
  private row: Float64Array;
  private below: Float64Array;
  private readonly firstRow: Float64Array;
  /** For each band, by the middle of their edge. */
  private readonly crossings: Map<number, Crossing>[];

  constructor(
    private readonly mesh: readonly number[],
    private readonly periodic: boolean,
    private readonly order: number,
    private readonly level: number,
  ) {
    [this.row, this.below, this.firstRow] = [0, 1, 2].map(() => new Float64Array(mesh[0] * order));
    this.crossings = Array.from({ length: order }, () => new Map());
  }

  /** Takes the points in order, with the first axis running fastest. */
  see(point: number, energies: Float64Array): void {
    const { mesh, order, row } = this;
    const i = point % mesh[0];
    const j = (point - i) / mesh[0];
    for (let band = 0; band < order; band++) row[i * order + band] = energies[band] - this.level;
    if (i + 1 < mesh[0]) return;
    if (j === 0) this.firstRow.set(row);
    else this.march(j - 1, this.below, row);
    if (j + 1 === mesh[1] && this.periodic) this.march(j, row, this.firstRow);
    this.row = this.below;
    this.below = row;
  }

  /** Bands are numbered from 1, and points are in steps of the mesh. */
  lines(): { band: number; points: PlanePoint[] }[] {
    return this.crossings.flatMap((crossings, band) =>
      // Open lines go first, from their ends.
      [...crossings.values()]
        .sort((a, b) => a.neighbours.length - b.neighbours.length)
        .map((start) => ({ band: band + 1, points: follow(start) }))
        .filter(({ points }) => points.length > 1),
    );
  }

  private march(j: number, lower: Float64Array, upper: Float64Array): void {
    const { mesh, order } = this;
    for (let i = 0; i < (this.periodic ? mesh[0] : mesh[0] - 1); i++) {
      for (let band = 0, left = i * order, right = ((i + 1) % mesh[0]) * order; band < order; band++) {
        const [a, b, c, d] = [
          lower[left + band],
          lower[right + band],
          upper[right + band],
          upper[left + band],
        ];
        if (Math.min(a, b, c, d) < 0 && Math.max(a, b, c, d) >= 0) this.cut(band, i, j, [a, b, c, d]);
      }
    }
  }

  private cut(band: number, i: number, j: number, values: number[]): void {
    const found = CORNERS.flatMap(([x, y], corner) => {
      const [nextX, nextY] = CORNERS[(corner + 1) % 4];
      const [here, there] = [values[corner], values[(corner + 1) % 4]];
      if (here < 0 === there < 0) return [];
      const t = here / (here - there);
      const key = 2 * i + x + nextX + (2 * j + y + nextY) * (2 * this.mesh[0] + 1);
      const point = [i + x + t * (nextX - x), j + y + t * (nextY - y)] as const;
      const crossing: Crossing = this.crossings[band].get(key) ?? { point, neighbours: [] };
      this.crossings[band].set(key, crossing);
      return [crossing];
    });
    // At a saddle, the lines cut off the two corners whose sign differs from that of the middle.
    if (values[0] < 0 !== sumOf(values) < 0) found.push(found.shift()!);
    for (let at = 0; at < found.length; at++) found[at].neighbours.push(found[at ^ 1]);
  }
}
