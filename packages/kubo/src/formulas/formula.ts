import type { BandStates } from '../band-states.js';

/** One response, as a number for each band and component that is summed with the band's occupation. */
export interface Formula {
  readonly components: number;
  /** Adds to the zeroed `out`, which is [column][width][lane]. */
  addBands(states: BandStates, out: number, width: number): void;
  /** Turns the summed components into the Hall tensor, in Å², that (e²/ħ) g/V multiplies. It is linear. */
  finish?(sums: Float64Array, start: number): void;
}
