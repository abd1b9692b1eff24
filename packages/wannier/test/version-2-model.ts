import { type BlochModel, OperatorBuilder, vectorOperator } from '@hall/core';
import { VERSION_1_MODEL } from './version-1-model.js';

/** No two are equal, and none is Hermitian. */
const vector = (n: number) =>
  vectorOperator((axis) =>
    new OperatorBuilder(2)
      .add([-1, axis, 0], 1, 0, n / 8, -axis / 4)
      .add([0, 0, 0], 1, 0, 0, n + axis / 2)
      .build(),
  );

/** What fixtures/version-2*.hall hold. Those files must never be written again. */
export const VERSION_2_MODEL: BlochModel = {
  ...VERSION_1_MODEL,
  spinProducts: {
    hamiltonian: vector(1),
    position: [vector(2), vector(3), vector(4)],
    hamiltonianPosition: [vector(5), vector(6), vector(7)],
  },
};
