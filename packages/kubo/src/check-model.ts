import { determinant, InputError, type BlochModel, type RealSpaceOperator } from '@hall/core';
import { blochMatrix } from '@hall/linalg';

const REMEDY = 'Make the model with @hall/wannier, or give each term its Hermitian partner at −R.';

/** Rounding noise in an operator that is zero is no fault. */
const NEGLIGIBLE = 1e-12;

function checkOperator(name: string, operator: RealSpaceOperator, size: number): void {
  if (operator.size !== size || operator.elements.some((element) => element >= size * size)) {
    throw new InputError(`the ${name} does not fit the model's ${size} centres`, REMEDY);
  }
  // A fault in any cell shows at a k-point that has no symmetry.
  const matrix = blochMatrix(operator, [0.1372, 0.2819, 0.4153]);
  if (!matrix.isHermitian(1e-6) && !matrix.data.every((part) => Math.abs(part) < NEGLIGIBLE)) {
    throw new InputError(`the ${name} is not Hermitian, or not finite`, REMEDY);
  }
}

/** The kernels read only lower triangles and check no bounds, so a model is checked before they see it. */
export function checkModel(model: BlochModel): void {
  const { lattice, centres, hamiltonian, position = [], spin, orbital, spinDegeneracy } = model;
  if (!(Math.abs(determinant(lattice)) > 0) || ![...lattice, ...centres].flat().every(Number.isFinite)) {
    throw new InputError('the lattice has no volume, or it or a centre is not finite', 'Correct the model.');
  }
  if (spinDegeneracy !== 1 && spinDegeneracy !== 2) {
    throw new InputError(`the spin degeneracy is ${spinDegeneracy}`, 'Give 1 or 2.');
  }
  const operators = {
    Hamiltonian: [hamiltonian],
    'position matrix': position,
    'spin matrix': spin?.components ?? [],
    'orbital moment': orbital?.components ?? [],
  };
  for (const [name, components] of Object.entries(operators)) {
    for (const operator of components) checkOperator(name, operator, centres.length);
  }
}
