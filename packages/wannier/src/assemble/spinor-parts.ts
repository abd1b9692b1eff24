// The S of a model of spinors along the crystal's axes, with the products and the basis that go with it.
import { type AtomicOrbital, type BlochModel, info, type Mat3, type Note } from '@hall/core';
import { isUnitMatrix, unitMatrix } from '@hall/core/math';
import { ON_SITE_SPIN_NOTE, onSiteSpin, pairSpin } from '../basis/on-site.js';
import { rotatedProducts, rotatedSpin } from '../basis/spin-frame.js';
import { isAlongZ } from '../basis/spinor.js';
import type { Attempt } from './atomic-basis.js';
import { framesWithSpin, rotatedBasis } from './cartesian-spin.js';
import type { Hoppings } from './hopping-fit.js';
import { type Given, leftOut, type Moment, spinLengthDoubt, unlessDoubted } from './moments.js';
import { axisOf, findSpinFrame, showAxis, type SpinFrame, statedFrame } from './spin-axis.js';
import type { Functions, Orbitals } from './types.js';

export interface SpinParts extends Pick<BlochModel, 'spinProducts'> {
  readonly spin: Moment;
  readonly basis: Orbitals['basis'];
  readonly orbitalDoubt?: string;
}

/** σ/2 on the functions, in the frame of the files. */
function onSiteMoment({ arrangement, unlabelled }: Functions, { basis }: Orbitals): Moment {
  const { pairs, doubt } = arrangement;
  const moment = basis.value ? onSiteSpin(basis.value) : pairs && pairSpin(pairs);
  if (!moment) return leftOut('spin', unlabelled ?? doubt ?? basis.obstacle!);
  return { moment, notes: [ON_SITE_SPIN_NOTE] };
}

function frameNotes(
  frame: Mat3,
  { reason, tested }: SpinFrame,
  basis: readonly AtomicOrbital[] = [],
): Note[] {
  if (!isUnitMatrix(frame)) {
    const message = `The files quantise spin along ${showAxis(axisOf(frame))}, ${reason}. S was turned to the crystal's axes.`;
    return [info('spin-axis', message, ['spin'])];
  }
  if (basis.every(({ spin }) => isAlongZ(spin!))) return [];
  const message = `The spinors along the projections' axes have the phases of Quantum ESPRESSO${tested ? ', as the spin-orbit coupling shows' : ''}.`;
  return [info('spin-axis', message, ['spin'])];
}

function cartesianBasis(
  basis: Orbitals['basis'],
  frame: Mat3 | undefined,
  why: string,
): Attempt<readonly AtomicOrbital[]> {
  if (!basis.value || (frame && isUnitMatrix(frame))) return basis;
  if (!frame) return { obstacle: why };
  const value = rotatedBasis(basis.value, frame);
  const obstacle =
    'their spinors have other phases than a spin axis implies. Quantise spin along z in the DFT run.';
  return value ? { value } : { obstacle };
}

export function spinorParts(
  functions: Functions,
  orbitals: Orbitals,
  model: Hoppings,
  given: Given,
): SpinParts {
  const { options, arrangement, origin, trueSpin, unlabelled } = functions;
  // What hall wrote is Cartesian.
  if (origin === 'written' && given.spin && !options.spinAxis)
    return { spin: given.spin, basis: orbitals.basis };
  const onSite = onSiteMoment(functions, orbitals);
  const found = findSpinFrame(orbitals, model, options, origin === 'localised');
  // VASP's files say nothing of the user's own S, and mixed functions nothing of the frame of a .spn file.
  let source = found;
  if (given.spin && !found.tested) {
    if (!trueSpin) source = statedFrame({ spinAxis: options.spinAxis });
    else if (found.mixed) source = statedFrame(options);
  }
  const { ofSpin, ofBasis } = given.spin
    ? framesWithSpin(given.spin.moment!.components, onSite.moment?.components, source)
    : { ofSpin: found.frame, ofBasis: found.frame };
  const doubt =
    (given.spin ? spinLengthDoubt(given.spin.moment!, trueSpin?.file) : (unlabelled ?? arrangement.mixing)) ??
    (ofSpin ? undefined : source.reason);

  const frame = ofSpin ?? statedFrame(options).frame ?? unitMatrix();
  const isTurned = !isUnitMatrix(frame);
  const { moment, notes } = given.spin ?? onSite;
  const turned = moment && {
    moment: isTurned ? { ...moment, components: rotatedSpin(moment.components, frame) } : moment,
    notes: [...notes, ...frameNotes(frame, source, given.spin ? [] : orbitals.basis.value)],
  };
  const spin = turned ? unlessDoubted('spin', turned, doubt, options) : onSite;
  const products = spin.moment && given.spinProducts;
  return {
    spin,
    spinProducts: products && isTurned ? rotatedProducts(products, frame) : products,
    basis: cartesianBasis(orbitals.basis, ofBasis ?? (spin.moment && frame), source.reason),
    orbitalDoubt: found.orbitalDoubt ?? arrangement.mixing,
  };
}
