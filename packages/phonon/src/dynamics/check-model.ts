import { determinant, InputError, type Vec3 } from '@hall/core';
import { checkLattice, isMat3, isVec3, largestSize } from '@hall/core/math';
import { blochMatrix } from '@hall/linalg';
import type { PhononModel } from '../model.js';

const MAX_ATOMS = 1000;

/** Against the largest charge: what may remain of their sum. */
const NEUTRAL = 1e-6;

const REMEDY = 'Make the model with readPhononModel or buildPhononModel.';

/** The kernels check no bounds, so a model is checked before they see it. */
export function checkModel({ lattice, atoms, forceConstants, born, supercell }: PhononModel): void {
  checkLattice(lattice);
  if (!(
    atoms?.length > 0 &&
    atoms.length <= MAX_ATOMS &&
    atoms.every(({ position, mass }) => isVec3(position) && mass > 0 && mass < Infinity)
  ))
    throw new InputError(
      `the model needs from 1 to ${MAX_ATOMS} atoms, each with a position and a mass`,
      REMEDY,
    );
  const size = 3 * atoms.length;
  if (
    forceConstants?.size !== size ||
    !forceConstants.values.every(Number.isFinite) ||
    forceConstants.elements.some((at) => at >= size ** 2)
  )
    throw new InputError(`the force constants are not finite numbers for ${atoms.length} atoms`, REMEDY);
  if (!blochMatrix(forceConstants, [0.1372, 0.2819, 0.4153]).isHermitian(0.1))
    throw new InputError('the force constants are far from Φ(−R) = Φ(R)ᵀ', REMEDY);
  if (
    supercell &&
    !(isMat3(supercell) && determinant(supercell) !== 0 && supercell.flat().every(Number.isInteger))
  )
    throw new InputError('the supercell is not three independent rows of integers', REMEDY);
  if (!born) return;
  if (born.charges?.length !== atoms.length || !born.charges.every(isMat3) || !isMat3(born.dielectric))
    throw new InputError(
      `the model needs a Born tensor for each of its ${atoms.length} atoms, and a dielectric tensor`,
      REMEDY,
    );
  const flat = born.charges.map((charge) => charge.flat());
  const excess = Math.max(...flat[0].map((_, at) => Math.abs(flat.reduce((sum, own) => sum + own[at], 0))));
  if (supercell && excess > NEUTRAL * largestSize(flat.flat()))
    throw new InputError(
      `the Born charges are not neutral: they sum to ${excess.toPrecision(3)} e`,
      'Subtract their mean from each.',
    );
}

export function checkPoints(qPoints: readonly Vec3[]): void {
  if (Array.isArray(qPoints) && qPoints.every(isVec3)) return;
  throw new InputError(
    'a q-point is not three finite numbers',
    'Give a list such as [[0, 0, 0], [0.5, 0, 0]].',
  );
}
