// The orbital Hall conductivity over all states: Ω_n = −2 Im ⟨n| j^c_a |w_b⟩ + ⟨n| C^c_ab |n⟩, with the model's
// true current j and its remainder C.
import type { BlochModel } from '@hall/core';
import type { Channel } from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import type { Formula } from './formula.js';

export const completeChannels = ({ completeCurrent }: BlochModel): Channel[] =>
  [...completeCurrent!.current, ...completeCurrent!.remainder].map((operator) => [{ operator }]);

/** For the channels from `first`. */
export const completeFormula = (first: number): Formula => ({
  components: 27,
  addBands(states, out, width) {
    const { columns, kets, scratch } = states;
    const { order, lanes } = states.batch;
    const kernels = states.batch.kernels(KERNELS);
    const component = (index: number) => out + 8 * lanes * index;
    for (let at = 0; at < 27; at += 3) {
      states.applyChannels(first + 9 + at, scratch);
      kernels.realOverlaps(order, columns, kets, scratch, component(at), 1, width);
    }
    const perturbed = states.perturbedStates();
    for (let c = 0; c < 3; c++) {
      states.applyChannels(first + 3 * c, scratch);
      kernels.addImaginaryOverlaps(order, columns, scratch, perturbed, component(9 * c), 3, width, -2);
    }
  },
});
