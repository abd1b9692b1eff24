// Which functions to make of a crystal's states, and which deep bands to leave out.
import { atomicNumber, type BlochStates, InputError } from '@hall/core';
import { quoted } from '@hall/core/formats';
import type { SphereRadius } from '@hall/core/math';
import { option, optionsFor, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { projectionsIn } from '../assemble/atomic-basis.js';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import type { Projection } from '../files/projections.js';
import { deepAnions } from './deep-anions.js';
import { orbitalSpheres } from './radii.js';

export const PLAN_OPTIONS = z.strictObject({
  projections: option.text(
    'lines as in the projections block of Wannier90, such as "Fe: s;p;d" (default: by element)',
  ),
  exclude: option.integer('the lowest bands to leave out (default: those of closed shells)', { min: 0 }),
  sphereRadius: option.any<SphereRadius>(
    'the radius for L in Å, for all species or by label (default: just under half the shortest bond)',
  ),
});

export type PlanOptions = z.input<typeof PLAN_OPTIONS>;

export interface FunctionPlan {
  readonly projections: string;
  readonly functions: number;
  readonly exclude: number;
  /** The bands to compute: those left out, twice the functions, and one that shows if a multiplet goes on. */
  readonly bands: number;
  readonly sphereRadii: Readonly<Record<string, number>>;
}

type Crystal = Pick<BlochStates, 'lattice' | 'atoms' | 'species' | 'spin'>;

const NOBLE_GASES = [0, 2, 10, 18, 36, 54, 86, 118];

/** The shells that an element bonds with, and the valence electrons that lie in closed shells below them. */
function shellsOf(
  label: string,
  { element, valence }: BlochStates['species'][string],
): { shells: string; deep: number } {
  const number = atomicNumber(element) || atomicNumber(label);
  if (!number)
    throw new InputError(
      `the element of ${quoted(label)} is unknown`,
      'Give the `projections` and the bands to leave out (`exclude`).',
    );
  const row = NOBLE_GASES.findIndex((gas) => number <= gas);
  const [outer, toGas] = [number - NOBLE_GASES[row - 1], NOBLE_GASES[row] - number];
  const kind = (shells: string, electrons: number) => ({ shells, deep: Math.max(valence - electrons, 0) });
  if (row === 1) return kind('s', outer);
  if (toGas < 6) return kind('s;p', 8 - toGas);
  if (row < 4) return kind('s;p', outer);
  if (row < 6 || outer < 4) return kind('s;p;d', outer);
  if (outer > 16) return kind('s;p;d', outer - 14);
  // A pseudopotential may keep the f shell in its core, and then has 3 or 11 electrons, or one fewer.
  const withF = [outer, outer + 8, outer + 18, outer + 26].includes(valence);
  return withF ? kind('s;p;d;f', outer) : kind('s;p;d', valence % 8);
}

export function trialOrbitals({ lattice, atoms, spin }: Crystal, text: string): Projection[] {
  const listed = projectionsIn(text, { lattice, atoms, spinors: spin === 'spinors' });
  if (listed.length === 0)
    throw new InputError('there are no projections', 'Give lines such as "Fe: s;p;d" (`projections`).');
  return spin === 'up' || spin === 'down'
    ? listed.map((one) => ({ ...one, spin: spin === 'up' ? SPIN_UP : SPIN_DOWN }))
    : listed;
}

/** What `wannieriseStates` will do, before there are any states. */
export function planFunctions(crystal: Crystal, options: PlanOptions = {}): FunctionPlan {
  const { atoms, species, spin } = crystal;
  const labels = atoms.map((atom) => atom.species);
  const own = (label: string) => shellsOf(label, species[label]);
  // Either option, if it is given, fits the element's own shells.
  const anions =
    options.projections === undefined && options.exclude === undefined
      ? deepAnions([...new Set(labels)], species, (label) => own(label).deep > 0)
      : [];
  const of = (label: string) =>
    anions.includes(label) ? { shells: 'p', deep: own(label).deep + 2 } : own(label);
  const {
    projections = [...new Set(labels)].map((label) => `${label}: ${of(label).shells}`).join('\n'),
    exclude = labels.reduce((sum, label) => sum + Math.floor(of(label).deep / 2), 0) *
      (spin === 'spinors' ? 2 : 1),
  } = parseOptions(PLAN_OPTIONS, optionsFor(PLAN_OPTIONS, options));
  const functions = trialOrbitals(crystal, projections).length;
  return {
    projections,
    functions,
    exclude,
    bands: exclude + 2 * functions + 1,
    sphereRadii: orbitalSpheres(crystal, options.sphereRadius),
  };
}
