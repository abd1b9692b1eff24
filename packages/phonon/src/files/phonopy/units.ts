// phonopy keeps lengths and forces in the units of the force calculator.
import { BOHR, info, InputError, type Note, type Place } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { COULOMB } from '../../constants.js';
import { shown } from '../blocks.js';

/** In eV: e²/4πε₀ is 2 Ry bohr. */
export const RYDBERG = COULOMB / (2 * BOHR);

/** Those of a file, in Å and eV/Å². */
export interface Units {
  readonly length: number;
  readonly stiffness: number;
}

const LENGTHS = new Map([
  ['angstrom', 1],
  ['au', BOHR],
]);

const STIFFNESSES = new Map([
  ['ev/angstrom^2', 1],
  ['ev/angstrom.au', 1 / BOHR],
  ['ry/au^2', RYDBERG / BOHR ** 2],
  ['mry/au^2', RYDBERG / BOHR ** 2 / 1000],
  ['hartree/au^2', (2 * RYDBERG) / BOHR ** 2],
  ['hartree/angstrom.au', (2 * RYDBERG) / BOHR],
]);

const CALCULATORS = [
  {
    names: ['vasp', 'aims', 'castep', 'crystal', 'lammps', 'pwmat'],
    length: 'angstrom',
    stiffness: 'ev/angstrom^2',
  },
  { names: ['abinit', 'siesta', 'abacus'], length: 'au', stiffness: 'ev/angstrom.au' },
  { names: ['qe', 'qlm'], length: 'au', stiffness: 'ry/au^2' },
  { names: ['wien2k'], length: 'au', stiffness: 'mry/au^2' },
  {
    names: ['elk', 'dftbp', 'turbomole', 'fleur', 'exciting', 'octopus'],
    length: 'au',
    stiffness: 'hartree/au^2',
  },
  { names: ['cp2k'], length: 'angstrom', stiffness: 'hartree/angstrom.au' },
];

/** In eV/Å². */
export function stiffnessOf(name: string, place: Place): number {
  const stiffness = STIFFNESSES.get(name.toLowerCase());
  if (stiffness) return stiffness;
  throw new InputError(
    `the unit ${quoted(name)} is not known`,
    `Give one of ${[...STIFFNESSES.keys()].join(', ')}.`,
    place,
  );
}

/** The units that the yaml states, or else those of its calculator. */
export function unitsOf(
  stated: { calculator?: string; length?: string; stiffness?: string },
  place: Place,
): Units {
  const { calculator = 'vasp' } = stated;
  const usual = CALCULATORS.find(({ names }) => names.includes(calculator));
  // Another unit of length than the calculator's leaves that of the forces open.
  const fallback = (stated.length ?? usual?.length) === usual?.length ? usual : undefined;
  const length = LENGTHS.get(stated.length ?? fallback?.length ?? '');
  const stiffness = STIFFNESSES.get(stated.stiffness ?? fallback?.stiffness ?? '');
  if (length && stiffness) return { length, stiffness };
  throw new InputError(
    `the units of the calculator ${quoted(calculator)} are not known`,
    `Under physical_unit, set length to angstrom or au, and force_constants to one of ${[...STIFFNESSES.keys()].join(', ')}.`,
    place,
  );
}

/** e²/4πε₀ in eV Å from a file's value. Being a constant of nature, it tests the units. */
export function coulombOf(
  factor: number | undefined,
  units: Units,
  yaml: string,
  place: Place,
): { coulomb: number; notes: Note[] } {
  const unit = units.stiffness * units.length ** 3;
  const isCoulomb = (value: number) => Math.abs(value / COULOMB - 1) < 0.01;
  if (factor === undefined) return { coulomb: COULOMB, notes: [] };
  if (isCoulomb(factor * unit)) return { coulomb: factor * unit, notes: [] };
  // Some versions of phonopy wrote the value in eV Å for calculators in Hartree units.
  const isHartree = [...STIFFNESSES].some(
    ([name, size]) => name.startsWith('hartree') && size === units.stiffness,
  );
  if (isHartree && isCoulomb(factor)) {
    const message = `The unit factor of the Born charges, ${factor}, is taken in eV Å. phonopy takes it in Hartree units, which makes its LO-TO term ${shown(unit)} times too large.`;
    return { coulomb: factor, notes: [info('born-factor-converted', message)] };
  }
  throw new InputError(
    `the unit factor of the Born charges is ${factor}, but the units of ${yaml} need about ${shown(COULOMB / unit)}`,
    'Check the calculator in the yaml. If it is right, give a BORN file whose first line is "default".',
    place,
  );
}
