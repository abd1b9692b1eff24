import type { PlaneStates } from './plane-states.js';

/** The extremes of the bands, and of the gaps between them, over all the points of a plane that were solved. */
export class BandExtremes {
  readonly lowest: Float64Array;
  readonly highest: Float64Array;
  /** `gaps[n]` is the least E_{n+1} − E_n for bands numbered from 1, and infinite beyond the first and last. */
  readonly gaps: Float64Array;
  /** The s and t of each. */
  readonly places: Float64Array;

  constructor(private readonly states: PlaneStates) {
    const { order } = states.batch;
    this.lowest = new Float64Array(order).fill(Infinity);
    this.highest = new Float64Array(order).fill(-Infinity);
    this.gaps = new Float64Array(order + 1).fill(Infinity);
    this.places = new Float64Array(2 * (order + 1));
  }

  /** Takes in the `count` points that were solved last. */
  see(count: number): void {
    const { states, lowest, highest, gaps, places } = this;
    const { order, lanes } = states.batch;
    const energies = states.energies.reals;
    for (let band = 0; band < order; band++) {
      for (let lane = 0, at = band * lanes; lane < count; lane++, at++) {
        lowest[band] = Math.min(lowest[band], energies[at]);
        highest[band] = Math.max(highest[band], energies[at]);
        if (band === 0 || energies[at] - energies[at - lanes] >= gaps[band]) continue;
        gaps[band] = energies[at] - energies[at - lanes];
        places[2 * band] = states.s[lane];
        places[2 * band + 1] = states.t[lane];
      }
    }
  }
}
