// Which orbital each function is: what the projections say, held against the hoppings and the spin-orbit coupling.
import { type Atom, type AtomicOrbital, info } from '@hall/core';
import { unitMatrix } from '@hall/core/math';
import { placeBasis } from './atomic-basis.js';
import { betterBasis, type Hoppings } from './hopping-fit.js';
import type { Geometry } from './nearest-images.js';
import { rivalOrder } from './orbital-order.js';
import { rivalShellOrder } from './shell-order.js';
import { statedFrame } from './spin-axis.js';
import { confirmedFunctions } from './spin-orbit-fit.js';
import type { Functions, Orbitals } from './types.js';

/** Wannier90 sorts the orbitals of a line, and other programs keep them as written. */
export function findOrbitals(
  functions: Functions,
  model: Geometry & Hoppings,
  atoms?: readonly Atom[],
): Orbitals {
  const { projections, options, origin } = functions;
  if (!projections.value) return { basis: projections, notes: [] };
  const sorted = placeBasis(projections.value, model, atoms, origin === 'projected');
  if (!sorted.value) return { basis: sorted, notes: [] };
  const written = projections.value.some((one) => one.written)
    ? placeBasis(
        projections.value.map((one) => ({ ...one, ...one.written })),
        model,
        atoms,
        origin === 'projected',
      ).value
    : undefined;
  const { frame = unitMatrix() } = statedFrame(options);
  const confirmed = (basis: readonly AtomicOrbital[]) => confirmedFunctions(basis, model.hamiltonian, frame);
  const byCoupling = (a: readonly AtomicOrbital[], b: readonly AtomicOrbital[]) => {
    const lead = confirmed(a).length - confirmed(b).length;
    return lead > 0 ? a : lead < 0 ? b : undefined;
  };
  const better =
    written &&
    (byCoupling(sorted.value.basis, written.basis) ?? betterBasis(sorted.value.basis, written.basis, model));
  // WannierTools' input means its orbitals as written.
  const isWritten = better ? better === written?.basis : options.projectors !== undefined;
  const { basis, drift } = written && isWritten ? written : sorted.value;
  const order = better === written?.basis ? 'as written' : "in Wannier90's order";
  const notes = better
    ? [info('orbital-order', `The Hamiltonian shows the orbitals of each line ${order}.`, ['orbital'])]
    : [];
  const found = { basis: { value: basis }, drift, notes };
  if (origin === 'written') return found;
  const certain = confirmed(basis);
  // WannierTools hardly uses the names of the orbitals, so nothing has held them to the order of the functions.
  const rival =
    (options.projectors && rivalShellOrder(basis, model, certain, atoms)) ??
    rivalOrder(basis, model, certain, atoms);
  if (rival) {
    const remedy = 'List the functions as they are with `projections`.';
    return { ...found, doubt: `the hoppings are not those of the projections, but of ${rival}. ${remedy}` };
  }
  if (!written || better || options.projections === undefined) return found;
  const doubt =
    "the Hamiltonian does not show whether the orbitals are as written or in Wannier90's order. Give projections " +
    '(`projections`) with one orbital to a line, or in that order.';
  return { ...found, doubt };
}
