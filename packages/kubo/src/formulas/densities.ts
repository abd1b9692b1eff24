// What a band holds without a field: one state, and its spin.
import { KERNELS } from '../kernels/index.js';
import type { Formula } from './formula.js';

export const countFormula: Formula = {
  components: 1,
  addBands({ batch, columns }, out, width) {
    batch.kernels(KERNELS).storeOnes(columns, out, width);
  },
};

/** ⟨n| S_c |n⟩, for an S whose components are the three channels from `channel`. */
export const spinDensityFormula = (channel: number): Formula => ({
  components: 3,
  addBands(states, out, width) {
    const { batch, columns, kets, scratch } = states;
    states.applyChannels(channel, scratch);
    batch.kernels(KERNELS).realOverlaps(batch.order, columns, kets, scratch, out, 1, width);
  },
});
