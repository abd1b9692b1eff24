// What each function is, and the parts of a model that follow from it: the spin content, S, L and the basis.
import type { AtomicOrbital, BlochModel, Mat3, Vec3 } from '@hall/core';
import type { Projection } from '../files/projections.js';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import type { ParseOptions } from '../options.js';
import { type Attempt, findProjections, localisationNotes, noBasisNote, placeBasis } from './atomic-basis.js';
import { approximateOrbitalMoment, approximateSpin, type Moment } from './moments.js';
import type { Geometry } from './nearest-images.js';
import { findSpinContent, type SpinContent, UNKNOWN_CONTENT } from './spin-content.js';
import { testOrders } from './spin-evidence.js';
import { arrangeSpins, type SpinArrangement } from './spin-order.js';
import { type TrueSpin, withTrueSpin } from './true-spin.js';

export interface Functions {
  readonly content: SpinContent;
  readonly arrangement: SpinArrangement;
  /** One projection for each function, in their order. */
  readonly projections: Attempt<readonly Projection[]>;
}

export function identifyFunctions(
  { hamiltonian, win, trueSpin }: { hamiltonian: HamiltonianTable; win?: Win; trueSpin?: TrueSpin },
  lattice: Mat3,
  centres: readonly Vec3[] | undefined,
  options: ParseOptions,
): Functions {
  const evidence = { hamiltonian, lattice, centres };
  const test = withTrueSpin(testOrders(evidence), trueSpin);
  const content = findSpinContent({ hamiltonian, test, win, options, spinFile: trueSpin?.file });
  if (content.kind === 'unknown') {
    return { content, arrangement: { notes: [] }, projections: { obstacle: UNKNOWN_CONTENT } };
  }
  const crystal = { lattice, atoms: win?.atomsIn(lattice), spinors: content.kind === 'spinors' };
  const listed = findProjections(options.projections, win, crystal, hamiltonian.size);
  if (!crystal.spinors) {
    const spin = content.kind === 'none' ? undefined : content.kind === 'up' ? SPIN_UP : SPIN_DOWN;
    const projections = listed.value ? { value: listed.value.map((one) => ({ ...one, spin })) } : listed;
    return { content, arrangement: { notes: [] }, projections };
  }
  const declared = options.spinOrder === 'none' ? undefined : options.spinOrder;
  const arrangement = arrangeSpins(listed.value, evidence, test, declared);
  const { projections: value, doubt } = arrangement;
  return { content, arrangement, projections: value ? { value } : { obstacle: listed.obstacle ?? doubt! } };
}

type AtomicParts = Pick<
  BlochModel,
  | 'spinDegeneracy'
  | 'spin'
  | 'spinProducts'
  | 'orbital'
  | 'fermiEnergy'
  | 'atoms'
  | 'basis'
  | 'path'
  | 'notes'
>;

/** S and L are on-site ones unless they are `given`. */
export function atomicParts(
  { content, arrangement, projections }: Functions,
  geometry: Geometry & Partial<Pick<BlochModel, 'hamiltonian'>>,
  win: Win | undefined,
  given: { readonly spin?: Moment; readonly orbital?: Moment } & Pick<BlochModel, 'spinProducts'>,
): AtomicParts {
  const atoms = win?.atomsIn(geometry.lattice);
  const placed = projections.value ? placeBasis(projections.value, geometry, atoms) : projections;
  const basis: Attempt<AtomicOrbital[]> = placed.value ? { value: placed.value.basis } : placed;
  const spin = given.spin ?? approximateSpin(content, arrangement, basis, geometry.centres.length);
  const orbital = given.orbital ?? approximateOrbitalMoment(basis);
  const onSite = [
    ...(!given.spin && spin.moment && content.kind === 'spinors' ? ['spin'] : []),
    ...(!given.orbital && orbital.moment ? ['orbital'] : []),
  ];
  // A doubt about on-site matrices no longer concerns a response whose matrices the user supplied.
  const onSiteNotes = [...arrangement.notes, ...(placed.value?.notes ?? [])].flatMap((note) => {
    const concerns = onSite.filter((response) => note.concerns?.includes(response));
    return concerns.length > 0 ? [{ ...note, concerns }] : [];
  });
  return {
    spinDegeneracy: content.degeneracy,
    spin: spin.moment,
    spinProducts: given.spinProducts,
    orbital: orbital.moment,
    fermiEnergy: win?.fermiEnergy,
    atoms,
    basis: basis.value,
    path: win?.path,
    notes: [
      ...content.notes,
      ...spin.notes,
      ...orbital.notes,
      ...onSiteNotes,
      ...(projections.value && placed.obstacle ? [noBasisNote(placed.obstacle)] : []),
      ...localisationNotes(win, onSite),
    ],
  };
}
