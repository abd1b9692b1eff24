// Qiao's spin current, as in postw90, which keeps the states outside the model between S and v.
// In the Wannier basis it is j = (B + B†)/2 with
// B = S ∂H − i (Sρ) H + i (SHρ) − i ((SH) − S H) K, where ⟨m| K |n⟩ = i ⟨m| ∂H |n⟩ / (E_m − E_n).
import type { BlochModel, VectorOperator } from '@hall/core';
import type { Batch, Channel } from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import type { Formula } from './formula.js';

/** Where each operator starts among the channels. `imaginary` is O₂ of O = O₁ + i O₂. */
const AT = { dH: 0, spin: 3, withH: 6, withPosition: 9, imaginary: 12, last: 30 } as const;

/** The matrices that `qiaoFormula` allocates. */
export const QIAO_MATRICES = 10;

export function qiaoChannels({ hamiltonian, spin, spinProducts }: BlochModel): Channel[] {
  const parts = (vectors: readonly VectorOperator[], part: 'real' | 'imaginary', factor = 1) =>
    vectors.flat().map((operator): Channel => [{ operator, part, factor }]);
  const products = [spinProducts!.hamiltonian, ...spinProducts!.position];
  return [
    ...[0, 1, 2].map((derivative) => [{ operator: hamiltonian, derivative }]),
    ...spin!.components.map((operator) => [{ operator }]),
    ...parts(products, 'real'),
    ...parts(products, 'imaginary'),
    // i (SHρ) and its adjoint
    ...parts(spinProducts!.hamiltonianPosition, 'imaginary', -2),
  ];
}

/** It builds the current in its channels, which start at `first`, and so serves once for each k-point. */
export function qiaoFormula(batch: Batch, first: number): Formula {
  const { order, lanes, multiply, matrixBytes: step } = batch;
  const kernels = batch.kernels(KERNELS);
  const inverse = batch.allocate(1);
  const [connection, terms, product] = [3, 3, 3].map((count) => batch.allocate(count).address);
  return {
    components: 27,
    addBands(states, out, width) {
      const channel = (index: number) => states.channel(first + index);
      const [hamiltonian, dH, vectors] = [states.channel(0), channel(AT.dH), states.vectors.address];
      kernels.addMultiple(order, AT.imaginary, channel(AT.withH + AT.imaginary), channel(AT.withH), 0, 1);

      inverse.reals.fill(0);
      kernels.addAdjoint(order, vectors, inverse.address);
      multiply.adjoint(order, 3, dH, step, vectors, 0, product);
      multiply.adjoint(order, 3, vectors, 0, product, step, terms);
      kernels.weighByGaps(order, order, states.energies.address, terms, connection, 0, 1, 0);
      multiply.plain(order, 3, vectors, 0, connection, step, product);
      multiply.plain(order, 3, product, step, inverse.address, 0, connection);

      const perturbed = states.perturbedStates();
      for (let c = 0; c < 3; c++) {
        const [spin, outside] = [channel(AT.spin + c), channel(AT.withH + c)];
        multiply.adjoint(order, 1, spin, 0, hamiltonian, 0, product);
        kernels.addMultiple(order, 1, product, outside, -1, 0);
        multiply.adjoint(order, 3, spin, 0, dH, step, terms);
        multiply.plain(order, 3, channel(AT.withPosition + 3 * c), step, hamiltonian, 0, product);
        kernels.addMultiple(order, 3, product, terms, 0, -1);
        multiply.plain(order, 3, outside, 0, connection, step, product);
        kernels.addMultiple(order, 3, product, terms, 0, -1);

        const twiceCurrent = channel(AT.last + 3 * c);
        kernels.addMultiple(order, 3, terms, twiceCurrent, 1, 0);
        for (let a = 0; a < 3; a++) kernels.addAdjoint(order, terms + a * step, twiceCurrent + a * step);
        states.applyChannels(first + AT.last + 3 * c, product);
        const target = out + 8 * lanes * 9 * c;
        kernels.addImaginaryOverlaps(order, states.columns, product, perturbed, target, 3, width, -1);
      }
    },
  };
}
