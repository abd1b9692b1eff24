// Older stored models have their spin in the frame of the Wannier90 files, which with VASP's SAXIS is not the crystal's.
import { type BlochModel, info, withoutUndefined } from '@hall/core';
import { isUnitMatrix } from '@hall/core/math';
import { framesWithSpin, rotatedBasis } from '../assemble/cartesian-spin.js';
import { axisOf, findSpinFrame, showAxis } from '../assemble/spin-axis.js';
import { onSiteSpin } from '../basis/on-site.js';
import { rotatedProducts, rotatedSpin } from '../basis/spin-frame.js';

/** Turns S where the spin-orbit coupling shows another frame. A model that was read with its frame found has none. */
export function withCartesianSpin(model: BlochModel): BlochModel {
  const { basis, spin, spinProducts, notes } = model;
  const has = (code: string): boolean => notes.some((note) => note.code === code);
  if (!basis || !spin || !has('spin-order') || has('spin-axis')) return model;
  const found = findSpinFrame({ basis: { value: basis }, notes: [] }, model, {}, false);
  if (!found.tested || isUnitMatrix(found.frame!)) return model;
  const frame = framesWithSpin(spin.components, onSiteSpin(basis)?.components, found).ofSpin!;
  if (isUnitMatrix(frame)) return model;
  const message = `The stored spin is quantised along ${showAxis(axisOf(frame))}, ${found.reason}. S was turned to the crystal's axes.`;
  return withoutUndefined({
    ...model,
    spin: { ...spin, components: rotatedSpin(spin.components, frame) },
    spinProducts: spinProducts && rotatedProducts(spinProducts, frame),
    basis: rotatedBasis(basis, found.frame!),
    notes: [...notes, info('spin-axis', message, ['spin'])],
  });
}
