// Gaps close between the points of a mesh. So wherever one could, its minimum is followed off the mesh.
import type { PlanePoint } from '../maps/types.js';

/** The sorted energies at each of some points (s, t), as [point][band]. */
export type Solver = (points: readonly PlanePoint[]) => Promise<Float64Array>;

/** An energy that must stay positive, such as a direct gap, from the energies that start at `at`. */
export type Margin = (energies: Float64Array, at: number) => number;

const MOST_STEPS = 40;

/** A search ends when the margin varies by less than this fraction around its point. */
const FLAT = 0.01;

/** The 3×3 points around one, which is number 4. */
const STENCIL = [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i): PlanePoint => [i, j]));

/** Newton's step, in steps of the stencil, for margin², which is exactly quadratic at a Dirac point. */
function newtonStep(margins: readonly number[]): PlanePoint {
  const f = margins.map((margin) => margin ** 2);
  const [x, y, xy] = [(f[5] - f[3]) / 2, (f[7] - f[1]) / 2, (f[8] - f[6] - f[2] + f[0]) / 4];
  const [sx, sy] = [f[5] + f[3] - 2 * f[4], f[7] + f[1] - 2 * f[4]];
  // Raising both curvatures until they are positive keeps the step downhill along a line of minima.
  const spread = Math.hypot((sx - sy) / 2, xy);
  const lift = 2 * Math.max(spread - (sx + sy) / 2, 0) + 1e-6 * spread;
  const [xx, yy] = [sx + lift, sy + lift];
  const step = [xy * y - yy * x, xy * x - xx * y].map((part) => part / (xx * yy - xy * xy));
  const shrink = Math.max(Math.hypot(...step) / 2, 1);
  return Number.isFinite(shrink) ? [step[0] / shrink, step[1] / shrink] : [0, 0];
}

export class MarginSearch {
  /** `energies` are those of the uniform, periodic `mesh`. A margin up to `closed` has closed. */
  constructor(
    private readonly solve: Solver,
    private readonly mesh: readonly [number, number],
    private readonly energies: Float64Array,
    private readonly closed: number,
  ) {}

  /** The minima that the mesh does not resolve; none if the margin closes, which the solver then has seen. */
  async narrowPlaces(margin: Margin): Promise<PlanePoint[]> {
    const [n1, n2] = this.mesh;
    const order = this.energies.length / (n1 * n2);
    const values = Float64Array.from({ length: n1 * n2 }, (_, point) => margin(this.energies, point * order));
    if (values.some((value) => value <= this.closed)) return [];
    const starts = [...values.keys()].filter((point) => {
      const [i, j] = [(point % n1) + n1, Math.floor(point / n1) + n2];
      const around = STENCIL.map(([di, dj]) => values[((i + di) % n1) + n1 * ((j + dj) % n2)]);
      // Next to a point where it closes, a margin more than doubles within a step. Half of that is suspect.
      return Math.min(...around) === values[point] && Math.max(...around) > 1.5 * values[point];
    });
    const places = [];
    for (const point of starts.sort((a, b) => values[a] - values[b])) {
      const place = await this.descend(margin, [(point % n1) / n1, Math.floor(point / n1) / n2]);
      if (!place) return [];
      places.push(place);
    }
    return places;
  }

  /** The minimum near `start`, unless the margin closes there. */
  async descend(margin: Margin, start: PlanePoint): Promise<PlanePoint | undefined> {
    let [centre, size] = [start, 0.5];
    const measure = async (steps: PlanePoint[]) => {
      const points = steps.map(([i, j]): PlanePoint => [
        centre[0] + (size * i) / this.mesh[0],
        centre[1] + (size * j) / this.mesh[1],
      ]);
      const energies = await this.solve(points);
      return points.map((point, at) => ({
        point,
        value: margin(energies, (at * energies.length) / steps.length),
      }));
    };
    for (let step = 0; step < MOST_STEPS; step++) {
      const around = await measure(STENCIL);
      const values = around.map(({ value }) => value);
      const tried = [...around, ...(await measure([newtonStep(values)]))];
      const best = tried.reduce((least, other) => (other.value < least.value ? other : least), around[4]);
      if (best.value <= this.closed) return undefined;
      const moved = Math.max(...[0, 1].map((i) => Math.abs(best.point[i] - centre[i]) * this.mesh[i]));
      centre = best.point;
      if (Math.max(...values) < (1 + FLAT) * best.value) break;
      if (moved < 0.99 * size) size /= 4;
    }
    return centre;
  }
}
