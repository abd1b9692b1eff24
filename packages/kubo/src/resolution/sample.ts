// On a large mesh in three dimensions, so many points share any Fermi surface or nodal line that a sample of them
// predicts its error. Points near the edge of a gap may be the only ones to see a pocket or a cone, and all count.
import type { KPoints } from '@hall/zone';
import type { BandStates } from '../band-states.js';
import type { BandSurvey } from '../survey/band-survey.js';
import type { CellSize } from './cell-size.js';

/** A sample has at least this many points, and at least this share of all. It is drawn where it halves the work. */
const [LEAST_POINTS, LEAST_SHARE] = [1000, 1 / 16];

/** Points are drawn in runs that fill the widest batch, so that the others cost nothing. */
const RUN = 8;

/** In typical changes of a band over one step: how far from an edge a point can be and still see it. */
const EDGE_REACH = 2;

export class PointSample {
  /** After `draw`: for how many points each lane stands, or 0. */
  readonly factors: Float64Array;
  private share = 1;
  private k!: Float64Array;
  /** A point counts if `sign` times the energy of `band` is below `limit`. */
  private edges: { band: number; sign: number; limit: number }[] = [];

  constructor(
    private readonly states: BandStates,
    private readonly survey: BandSurvey,
  ) {
    this.factors = new Float64Array(states.batch.lanes);
  }

  setBlock({ k, cell }: KPoints, { dimensions, spacing }: CellSize): void {
    const { gaps, speeds } = this.survey;
    this.k = k;
    const { points = 0 } = cell!;
    this.share =
      dimensions === 3 && points > 2 * LEAST_POINTS ? Math.max(LEAST_POINTS / points, LEAST_SHARE) : 1;
    this.edges = gaps
      .flatMap(({ bands, from, to }) => [
        { band: bands - 1, sign: -1, edge: from },
        { band: bands, sign: 1, edge: to },
      ])
      .filter(({ band }) => speeds[band] !== undefined)
      .map(({ band, sign, edge }) => ({
        band,
        sign,
        limit: sign * edge + EDGE_REACH * speeds[band] * spacing,
      }));
  }

  /** For the `count` points from `first`, whose energies are known. Says whether any of them counts. */
  draw(first: number, count: number): boolean {
    const { factors, share, k } = this;
    const at = 3 * (first - (first % RUN));
    // Any fixed function of k will do that has no order on the scale of a mesh.
    const isDrawn =
      (1e4 * (1.2345 + Math.sin(91.3 * k[at] + 57.1 * k[at + 1] + 33.7 * k[at + 2]))) % 1 < share;
    factors.fill(isDrawn ? 1 / share : 0);
    const [energies, { lanes }] = [this.states.energies.reals, this.states.batch];
    let isAny = isDrawn;
    for (const { band, sign, limit } of this.edges) {
      for (let lane = 0; lane < count; lane++) {
        if (sign * energies[band * lanes + lane] >= limit) continue;
        factors[lane] = 1;
        isAny = true;
      }
    }
    return isAny;
  }
}
