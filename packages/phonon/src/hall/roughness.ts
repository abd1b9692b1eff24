// Predicts how much the integrand varies around a point. It is sharp where two branches come close, so each pair of
// neighbours adds the largest curvature that its coupling allows, as far as its modes turn. The curvature itself
// would not do: splitting only where points have hit a peak lowers the sum, for NaCl at 10⁴ T by 5 to 10%.
import type { ModeStates } from './mode-states.js';
import { VECTORS } from './vectors.js';

/** The mixing of two modes has turned completely when (spacing × coupling / gap)² reaches this. */
const FULL_TURN = 3;

/** The tolerance of a temperature is relative to its κ, or to this share of the largest in the sweep. */
export const SWEEP_FLOOR = 1e-4;

/** Debye's heat capacity, roughly, as a share of the classical one. `ratio` is the highest frequency over k_B T/ħ. */
const capacity = (ratio: number): number => 1 / (1 + (ratio * ratio * ratio) / 125);

export interface RoughnessScales {
  /** In 1/Å. */
  readonly spacing: number;
  /** In natural units, as are the k_B T/ħ of a few temperatures that stand for the sweep, the hottest first. */
  readonly eta: number;
  readonly thermals: readonly number[];
  readonly acousticBranches: number;
}

/** Adds that of each of the VECTORS to `out`. Each temperature counts against the size that its κ is likely to have. */
export function addRoughness(
  out: Float32Array,
  start: number,
  states: ModeStates,
  lane: number,
  { spacing, eta, thermals, acousticBranches }: RoughnessScales,
): void {
  const { order, lanes } = states.batch;
  const [frequencies, elements] = [states.frequencies.reals, states.elements[1].reals];
  const highest = frequencies[(2 * order - 1) * lanes + lane];
  const least = SWEEP_FLOOR * capacity(highest / thermals[0]);
  const add = (vector: number, square: number) => (out[start + vector] += Math.min(square, 1e30) || 0);
  for (let j = 0; j + 1 < order; j++) {
    const low = frequencies[(order + j) * lanes + lane];
    const high = frequencies[(order + j + 1) * lanes + lane];
    let coupling = 0;
    for (let axis = 0; axis < 3; axis++) {
      const at = 2 * lanes * ((axis * order + j) * order + j + 1) + lane;
      coupling += elements[at] ** 2 + elements[at + lanes] ** 2;
    }
    const metric = coupling / (low * high * ((high - low) ** 2 + eta ** 2) + 1e-300);
    const turn = (spacing ** 2 * metric) / FULL_TURN;
    // A branch weighs its curvature with TΘ, and the pair with T ΔΘ. Both are taken roughly.
    let [single, pair] = [0, 0];
    for (const thermal of thermals) {
      const x = low / thermal;
      const decay = Math.exp(-x) / Math.max(capacity(highest / thermal), least);
      const own = thermal * (x * x + 2 * x + 3) * decay;
      single = Math.max(single, own);
      pair = Math.max(pair, Math.min((high - low) * (x * x + 1) * decay, own));
    }
    const variation = (metric ** 2 * turn) / (1 + turn);
    const [within, across] = [variation * pair ** 2, variation * single ** 2];
    add(0, within);
    add(VECTORS.branches + j, across);
    add(VECTORS.branches + j + 1, across);
    if (j < acousticBranches) add(VECTORS.acoustic, j + 1 < acousticBranches ? within : across);
    if (j + 1 >= acousticBranches) add(VECTORS.optical, j < acousticBranches ? across : within);
  }
}
