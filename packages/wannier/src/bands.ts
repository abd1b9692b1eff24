import { type BlochModel, InputError, type Quantity, type Vec3 } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { blochMatrix, eigenvaluesOfBatch } from '@hall/linalg';

/** A batch holds at most this many matrices, and this many elements in all. */
const BATCH = { matrices: 32, elements: 2 ** 21 };

/** The energies at each k-point, given in reduced coordinates, as `value[point][band]` in ascending order. */
export function bands({ hamiltonian }: BlochModel, kPoints: readonly Vec3[]): Quantity<number[][]> {
  if (!Array.isArray(kPoints) || !kPoints.every(isVec3)) {
    throw new InputError(
      'a k-point is not three finite numbers',
      'Give a list such as [[0, 0, 0], [0.5, 0, 0]].',
    );
  }
  const batch = Math.min(BATCH.matrices, Math.ceil(BATCH.elements / hamiltonian.size ** 2));
  const value: number[][] = [];
  for (let first = 0; first < kPoints.length; first += batch) {
    const matrices = kPoints.slice(first, first + batch).map((k) => blochMatrix(hamiltonian, k));
    value.push(...eigenvaluesOfBatch(matrices).map((energies) => Array.from(energies)));
  }
  return { unit: 'eV', value };
}
