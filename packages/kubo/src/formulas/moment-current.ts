// The spin or orbital Hall conductivity, for O = S/ħ or L/ħ:
// σ^c_ab = (e²/ħ) (g/NV) Σ_kn f_n Ω_n[{v_a, O_c}/2, b], and Ω_n = −Im(⟨v_a n| O_c |w_b⟩ + ⟨O_c n| v_a |w_b⟩).
import type { VectorOperator } from '@hall/core';
import { allocateInts, type Batch } from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import type { Formula } from './formula.js';

/** The matrices that `denseMomentFormula` allocates. */
export const DENSE_MOMENT_MATRICES = 3;

/** Whether O is the same at every k, and so sparse that its terms cost less than a product. */
export function isSparseConstant(moment: VectorOperator): boolean {
  return moment.every(
    ({ cells, elements, size }) =>
      cells.every((r) => r === 0) && elements.length <= Math.max(size, size ** 2 / 4),
  );
}

export function sparseMomentFormula(batch: Batch, moment: VectorOperator): Formula {
  const [{ workspace, order, lanes }, kernels] = [batch, batch.kernels(KERNELS)];
  const components = moment.map(({ elements, values }) => {
    const indices = Array.from(elements).flatMap((element) => [Math.floor(element / order), element % order]);
    const block = workspace.allocate(values.length);
    block.reals.set(values);
    return {
      count: elements.length,
      indices: allocateInts(workspace, indices).address,
      values: block.address,
    };
  });
  return {
    components: 27,
    addBands(states, out, width) {
      const [perturbed, currents] = [states.perturbedStates(), states.perturbedCurrents()];
      components.forEach(({ count, indices, values }, c) => {
        // prettier-ignore
        kernels.addSparseCurrent(order, states.columns, count, indices, values, states.kets,
          states.velocityVectors, perturbed, currents, out + 8 * lanes * 9 * c, width);
      });
    },
  };
}

/** For an O whose components are the three channels from `channel`. */
export function denseMomentFormula(batch: Batch, channel: number): Formula {
  const { order, lanes, matrixBytes } = batch;
  const kernels = batch.kernels(KERNELS);
  const applied = batch.allocate(DENSE_MOMENT_MATRICES).address;
  return {
    components: 27,
    addBands(states, out, width) {
      const { columns, velocityVectors } = states;
      const [perturbed, currents] = [states.perturbedStates(), states.perturbedCurrents()];
      const component = (index: number) => out + 8 * lanes * index;
      for (let c = 0; c < 3; c++) {
        batch.multiply.adjoint(columns, 3, states.channel(channel + c), 0, perturbed, matrixBytes, applied);
        kernels.addImaginaryOverlaps(
          order,
          columns,
          velocityVectors,
          applied,
          component(9 * c),
          3,
          width,
          -1,
        );
      }
      states.applyChannels(channel, applied);
      for (let a = 0; a < 3; a++) {
        kernels.addImaginaryOverlaps(
          order,
          columns,
          applied,
          currents + 3 * a * matrixBytes,
          component(3 * a),
          9,
          width,
          -1,
        );
      }
    },
  };
}
