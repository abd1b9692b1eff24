// What each function is, and the parts of a model that follow from it: the spin content, S, L and the basis.
import { baseName, type BlochModel, info, type Mat3, type Note, type Vec3 } from '@hall/core';
import { channelSpin, ON_SITE_ORBITAL_NOTE, onSiteOrbitalMoment } from '../basis/on-site.js';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import type { SeedOptions } from '../files/dft-run.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import { findProjections, noBasisNote, orbitalCount } from './atomic-basis.js';
import { findOrbitals } from './atomic-orbitals.js';
import type { Hoppings } from './hopping-fit.js';
import { type Given, leftOut, type Moment, unlessDoubted } from './moments.js';
import type { Geometry } from './nearest-images.js';
import { findSpinContent, type SpinContent, UNKNOWN_CONTENT } from './spin-content.js';
import { testOrders } from './spin-evidence.js';
import { arrangeSpins } from './spin-order.js';
import { spinorParts, type SpinParts } from './spinor-parts.js';
import { type TrueSpin, withTrueSpin } from './true-spin.js';
import type { Functions } from './types.js';

function originOf(win?: Win): Functions['origin'] {
  if (win?.entries.keyword('hall_format')) return 'written';
  if (win?.localisationSteps === 0) return 'projected';
  // Wannier90 does not run without mp_grid.
  return win?.mesh || win?.localisationSteps ? 'localised' : 'unknown';
}

/** The Hamiltonian shows which functions are partners, but is as good with every spin turned. */
function unlabelledSpins(
  win: Win | undefined,
  { projections, spinOrder, projectors }: SeedOptions,
): string | undefined {
  if (projections !== undefined) return undefined;
  const automatic = ['auto_projections', 'use_bloch_phases'].find((name) => win?.entries.logical(name));
  const isRandom = win?.projections?.lines.some(({ text }) => text.toLowerCase() === 'random');
  if (automatic || isRandom) {
    return (
      `the functions of ${baseName(win!.file)} come from ${automatic ?? 'random projections'}, and have no known spin. ` +
      'Put the .chk, .eig and .spn files of the run beside it.'
    );
  }
  if (spinOrder || win?.projections?.lines.length) return undefined;
  if (projectors) return projectors.obstacle;
  return (
    'no projections say which spin each function has. Give `projections`, or confirm with ' +
    '`spinOrder` that up comes before down.'
  );
}

export function identifyFunctions(
  { hamiltonian, win, trueSpin }: { hamiltonian: HamiltonianTable; win?: Win; trueSpin?: TrueSpin },
  lattice: Mat3,
  centres: readonly Vec3[] | undefined,
  options: SeedOptions,
): Functions {
  const evidence = { hamiltonian, lattice, centres };
  const test = withTrueSpin(testOrders(evidence), trueSpin);
  const atoms = win?.atomsIn(lattice) ?? options.atoms;
  const orbitals = orbitalCount(options.projections, win, { lattice, atoms });
  const content = findSpinContent({ hamiltonian, test, win, options, spinFile: trueSpin?.file, orbitals });
  const shared = { content, origin: originOf(win), trueSpin, options, arrangement: { notes: [] } };
  if (content.kind === 'unknown') return { ...shared, projections: { obstacle: UNKNOWN_CONTENT } };
  const crystal = { lattice, atoms, spinors: content.kind === 'spinors' };
  const listed = options.projectors ?? findProjections(options.projections, win, crystal, hamiltonian.size);
  if (!crystal.spinors) {
    const spin = content.kind === 'none' ? undefined : content.kind === 'up' ? SPIN_UP : SPIN_DOWN;
    const projections = listed.value ? { value: listed.value.map((one) => ({ ...one, spin })) } : listed;
    return { ...shared, projections };
  }
  const declared = options.spinOrder === 'none' ? undefined : options.spinOrder;
  const arrangement = arrangeSpins(listed.value, evidence, test, {
    declared,
    localised: shared.origin === 'localised',
  });
  const { projections: value, doubt } = arrangement;
  return {
    ...shared,
    arrangement,
    projections: value ? { value } : { obstacle: listed.obstacle ?? doubt! },
    unlabelled: value ? undefined : unlabelledSpins(win, options),
  };
}

function spinWithoutSpinors({ kind }: SpinContent, size: number): Moment {
  if (kind === 'up' || kind === 'down') return { moment: channelSpin(size, kind === 'up'), notes: [] };
  return kind === 'none' ? { notes: [] } : leftOut('spin', UNKNOWN_CONTENT);
}

function localisationNote({ localisationSteps }: Win, concerns: readonly string[]): Note {
  const message =
    `The functions were localised (num_iter = ${localisationSteps ?? '100 by default'}). On-site matrices take them as ` +
    'their projections, which their centres, hoppings and spin-orbit coupling do not contradict.';
  return info('functions-localised', message, concerns);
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

/** S and L are on-site ones unless they are `given`. One that is in doubt is left out. */
export function atomicParts(
  functions: Functions,
  model: Geometry & Hoppings,
  win: Win | undefined,
  given: Given,
): AtomicParts {
  const { content, arrangement, projections, options } = functions;
  const atoms = win?.atomsIn(model.lattice) ?? options.atoms;
  const orbitals = findOrbitals(functions, model, atoms);
  const { spin, spinProducts, ...found }: SpinParts =
    content.kind === 'spinors'
      ? spinorParts(functions, orbitals, model, given)
      : { spin: given.spin ?? spinWithoutSpinors(content, model.centres.length), basis: orbitals.basis };
  const doubt = orbitals.doubt ?? found.orbitalDoubt;
  const basis = doubt && !options.trust?.includes('orbital') ? { obstacle: doubt } : found.basis;
  const { value, obstacle } = orbitals.basis;
  const onSiteOrbital = (): Moment =>
    value
      ? unlessDoubted(
          'orbital',
          { moment: onSiteOrbitalMoment(value), notes: [ON_SITE_ORBITAL_NOTE] },
          doubt ?? orbitals.drift,
          options,
        )
      : leftOut('orbital', obstacle);
  const orbital = given.orbital ?? onSiteOrbital();
  const onSite = [
    ...(!given.spin && spin.moment && content.kind === 'spinors' ? ['spin'] : []),
    ...(!given.orbital && orbital.moment ? ['orbital'] : []),
  ];
  // A note on on-site matrices does not concern a response whose matrices are supplied or left out.
  const onSiteNotes = [...arrangement.notes, ...orbitals.notes].flatMap((note) => {
    const concerns = onSite.filter((response) => note.concerns?.includes(response));
    return concerns.length > 0 ? [{ ...note, concerns }] : [];
  });
  const isTested = functions.origin === 'localised' && onSite.length > 0 && !options.trust?.length;
  return {
    spinDegeneracy: content.degeneracy,
    spin: spin.moment,
    spinProducts,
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
      ...(projections.value && basis.obstacle ? [noBasisNote(basis.obstacle)] : []),
      ...(isTested ? [localisationNote(win!, onSite)] : []),
    ],
  };
}
