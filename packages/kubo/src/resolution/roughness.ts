// Predicts how much the tensors vary around a k-point, from its own bands. Refinement can then find a narrow
// feature from its tails, and is not steered by the same chance that the error estimate has to measure.
import type { BandStates } from '../band-states.js';
import { countBelow } from '../neighbours.js';
import type { BandNorms } from './band-norms.js';

/** The energy that a band covers around a point, as a fraction of its speed times the spacing. */
const SWING = 0.5;

/** The states on the two sides of a gap have turned completely when spacing² × metric reaches this. */
const FULL_TURN = 10;

interface Smearing {
  /** In ascending order. */
  readonly levels: readonly number[];
  readonly thermalEnergy: number;
  readonly broadening: number;
}

const fourth = (x: number) => x * x * x * x;

/** How far the nearest level lies from the interval between two energies. */
function distanceToLevels(levels: readonly number[], low: number, high: number): number {
  const above = countBelow(levels, low);
  const under = above > 0 ? low - levels[above - 1] : Infinity;
  return above < levels.length ? Math.min(under, Math.max(0, levels[above] - high)) : under;
}

export class RoughnessGauge {
  private readonly measured: Float64Array;

  constructor(
    private readonly states: BandStates,
    private readonly norms: BandNorms,
    private readonly smearing: Smearing,
  ) {
    this.measured = new Float64Array(norms.lengths.length);
  }

  /**
   * One number for each quantity, in an array that the next call reuses. Each band that a Fermi level may cross adds a step
   * of its own size. Each gap that may hold one adds the sum below it, as far as the states turn across it.
   */
  measure(lane: number, spacing: number): Float64Array {
    const { states, norms, measured } = this;
    const { order, lanes } = states.batch;
    const { levels, thermalEnergy } = this.smearing;
    const energies = states.energies.reals;
    measured.fill(0);
    let openBelow = 1;
    for (let n = 0; n < states.bands; n++) {
      const energy = energies[n * lanes + lane];
      const next = n + 1 < order ? energies[(n + 1) * lanes + lane] : Infinity;
      if (next === energy) continue;
      const coupling = n + 1 < order ? this.squaredVelocity(lane, n + 1, n) : 0;
      const swing = SWING * spacing * Math.sqrt(this.squaredVelocity(lane, n, n) + coupling) + 1e-9;
      const blur = swing + 2 * thermalEnergy;
      const crosses = 1 / (1 + fourth(distanceToLevels(levels, energy, energy) / blur));
      const holds = 1 / (1 + fourth(distanceToLevels(levels, energy, next) / blur));
      // A gap narrower than the swing holds the level in only that part of the neighbourhood.
      const open = Math.min(1, (next - energy) / blur);
      const turn = (spacing ** 2 * this.metricAbove(lane, n)) / FULL_TURN;
      const stepWeight = (crosses * fourth(swing / blur) * Math.min(open, openBelow)) / 4;
      const gapWeight = open * holds * (turn / (1 + turn)) ** 2;
      const index = norms.indexOf(lane, n);
      for (let quantity = 0; quantity < measured.length; quantity++)
        measured[quantity] +=
          stepWeight * norms.own(quantity, index) + gapWeight * norms.filled(quantity, index);
      openBelow = open;
    }
    return measured;
  }

  /** Σ_a |⟨m| v_a |n⟩|², or that of their Kramers partners where the column of n was not computed. */
  private squaredVelocity(lane: number, m: number, n: number): number {
    const { order, lanes } = this.states.batch;
    const velocities = this.states.velocities.reals;
    const { stride } = this.states;
    const [row, column] = n % stride === 0 ? [m, n / stride] : [m ^ 1, (n - 1) / stride];
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const at = 2 * lanes * ((axis * order + column) * order + row) + lane;
      sum += velocities[at] * velocities[at] + velocities[at + lanes] * velocities[at + lanes];
    }
    return sum;
  }

  /** The quantum metric across the gap above band n, from the two bands on either side. */
  private metricAbove(lane: number, n: number): number {
    const { order, lanes } = this.states.batch;
    const energies = this.states.energies.reals;
    let metric = 0;
    for (let below = Math.max(0, n - 1); below <= n; below++) {
      for (let above = n + 1; above < Math.min(order, n + 3); above++) {
        const gap = energies[above * lanes + lane] - energies[below * lanes + lane];
        metric += this.squaredVelocity(lane, above, below) / (gap * gap + this.smearing.broadening ** 2);
      }
    }
    return metric;
  }
}
