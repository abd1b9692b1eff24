// The error that the points of a mesh predict for each branch, from the pairs of branches that they do not resolve.
// Neighbours alone would not do: the curvatures of the two members of a doublet with a third branch cancel.
import type { Mat3 } from '@hall/core';
import type { BoseSums } from './bose-sums.js';
import { Crossing } from './crossing.js';
import type { ModeStates } from './mode-states.js';

/** Relative: the least step in frequency over which the slope of Θ is taken. */
const LEAST_STEP = 1e-4;

/** The modes that one pair adds. */
export const MODES_PER_PAIR = 4;

export class MissedFlux {
  private readonly crossing: Crossing;
  /** ∂w/∂q of one set of modes, as [mode][axis]. */
  private readonly velocities: Float64Array;

  /** `eta` is in natural units, and `steps` are those of the mesh's cell. */
  constructor(
    private readonly sums: BoseSums,
    private readonly states: ModeStates,
    eta: number,
    steps: Mat3,
  ) {
    this.crossing = new Crossing(eta, steps);
    this.velocities = new Float64Array(3 * states.batch.order);
  }

  /** Adds the signed error of one point's cell. Modes at ±q cancel in it as they do in κ. */
  add(lane: number, weight: number, group: number): void {
    const { states, crossing, velocities } = this;
    const { order, lanes } = states.batch;
    const { derivatives } = crossing;
    const frequencies = states.frequencies.reals;
    for (let set = 0; set < 2; set++) {
      const elements = states.elements[set].reals;
      const first = set * order * lanes + lane;
      for (let j = order - 1; j >= 0; j--) {
        const low = frequencies[first + j * lanes];
        for (let axis = 0; axis < 3; axis++)
          velocities[3 * j + axis] = elements[2 * lanes * ((axis * order + j) * order + j) + lane] / low;
        for (let l = j + 1; l < order; l++) {
          const high = frequencies[first + l * lanes];
          const scale = 2 / Math.sqrt(low * high);
          for (let axis = 0; axis < 3; axis++) {
            const at = 2 * lanes * ((axis * order + j) * order + l) + lane;
            derivatives[axis] = scale * elements[at];
            derivatives[3 + axis] = scale * elements[at + lanes];
            derivatives[6 + axis] = velocities[3 * l + axis] - velocities[3 * j + axis];
          }
          if (!crossing.predict(high - low)) continue;
          this.addBranch(set ? j : order - 1 - j, 1, low, high, (set - 0.5) * weight);
          this.addBranch(set ? l : order - 1 - l, -1, low, high, (set - 0.5) * weight);
        }
        this.sums.flush(group);
      }
    }
  }

  /** The two branches have ±Ω Θ(w ∓ g/2) = ±Ω Θ(w) − Ω g Θ′(w)/2. Only the second term is left in κ. */
  private addBranch(branch: number, sign: number, low: number, high: number, weight: number): void {
    const { missed } = this.crossing;
    const { strengths } = this.sums;
    const step = Math.max(high - low, LEAST_STEP * Math.abs(low));
    for (let side = -1; side <= 1; side += 2) {
      const at = this.sums.open((low + high + side * step) / 2, branch);
      for (let axis = 0; axis < 3; axis++)
        strengths[at + axis] = (weight * (sign * missed[axis] - (side * missed[3 + axis]) / step)) / 2;
    }
  }
}
