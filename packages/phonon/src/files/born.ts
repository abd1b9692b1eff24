// Checks Born charges and ε∞ from any source, and imposes Σ_a Z_a = 0.
import { determinant, info, InputError, type Mat3, type Note, type Place } from '@hall/core';
import { isMat3 } from '@hall/core/math';
import type { BornCharges } from '../model.js';
import { averaged, largest, shown, subtracted, symmetricPart } from './blocks.js';
import { checkSize } from './limits.js';

/** Errors of a tensor as shares of its largest element: one that enters the model error, and one that is refused. */
export const DOUBTFUL = 0.01;
export const GROSS = 0.1;

/** In e. The charges of a nonpolar crystal are noise, so errors are set against this at least. */
export const LEAST_CHARGE = 1;

function checkedDielectric(given: Mat3, place?: Place): Mat3 {
  const remedy = 'Give the electronic dielectric tensor ε∞, and check the order of the tensors.';
  if (!isMat3(given)) throw new InputError('the dielectric tensor is not 3×3 numbers', remedy, place);
  const tensor = symmetricPart(given);
  if (largest([subtracted(given, tensor)]) > DOUBTFUL * largest([tensor])) {
    throw new InputError('the dielectric tensor is not symmetric', remedy, place);
  }
  const [[xx, xy], [, yy]] = tensor;
  if (xx > 0 && xx * yy > xy ** 2 && determinant(tensor) > 0) return tensor;
  throw new InputError('the dielectric tensor is not positive', remedy, place);
}

export interface CheckedBorn {
  readonly born: BornCharges;
  /** The share by which the charges were changed. */
  readonly bornDoubt: number;
  readonly notes: Note[];
}

/** Neutral charges and a symmetric ε∞ for `atomCount` atoms, with a note on what was changed. */
export function checkedBorn(
  { charges, dielectric, coulomb }: BornCharges,
  atomCount: number,
  place?: Place,
): CheckedBorn {
  if (charges.length !== atomCount || !charges.every(isMat3)) {
    throw new InputError(
      `there are ${charges.filter(isMat3).length} Born tensors for ${atomCount} atoms`,
      'Give a 3×3 tensor for each atom of the primitive cell.',
      place,
    );
  }
  for (const value of [charges, dielectric].flat(3)) checkSize(value, place);
  const checked = checkedDielectric(dielectric, place);
  const mean = averaged(charges);
  const excess = largest([mean]);
  const share = excess / Math.max(largest(charges), LEAST_CHARGE);
  const problem = `are not neutral: they sum to ${shown(excess * atomCount)} e`;
  if (share > GROSS) {
    throw new InputError(
      `the Born charges ${problem}`,
      'Check their signs and the order of the atoms, or compute them with more k-points.',
      place,
    );
  }
  const note = info(
    'born-neutralised',
    `The Born charges ${problem}. Their mean, ${shown(excess)} e, was subtracted from each.`,
  );
  return {
    born: { charges: charges.map((charge) => subtracted(charge, mean)), dielectric: checked, coulomb },
    bornDoubt: share,
    notes: excess > 1e-6 ? [note] : [],
  };
}
