// H and ħv_a = ∂H/∂k_a − i [A_a + τ_a, H] of a model at one k-point, in the Wannier basis.
import { type BlochModel, forEachTerm, toCartesian, type Vec3 } from '@hall/core';
import { addScaled, blochMatrix, type ComplexMatrix, type KernelOptions, multiply } from '@hall/linalg';

export type MovingModel = Pick<BlochModel, 'lattice' | 'centres' | 'hamiltonian' | 'position'>;

export function modelVelocity(
  model: MovingModel,
  k: Vec3,
  options: KernelOptions,
): { hamiltonian: ComplexMatrix; velocity: ComplexMatrix[] } {
  const { lattice, centres } = model;
  const hamiltonian = blochMatrix(model.hamiltonian, k);
  const velocity = model.position!.map((position, a) => {
    // Each hopping times i (R + τ_j − τ_i)
    const values = new Float64Array(model.hamiltonian.values.length);
    let at = 0;
    forEachTerm(model.hamiltonian, (cell, i, j, re, im) => {
      const distance = toCartesian(cell, lattice)[a] + centres[j][a] - centres[i][a];
      values[at++] = -distance * im;
      values[at++] = distance * re;
    });
    const v = blochMatrix({ ...model.hamiltonian, values }, k);
    const product = multiply(blochMatrix(position, k), hamiltonian, options);
    addScaled(v.data, [0, -1], product.data);
    addScaled(v.data, [0, 1], product.adjoint().data);
    return v;
  });
  return { hamiltonian, velocity };
}
