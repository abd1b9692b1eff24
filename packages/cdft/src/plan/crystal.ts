// The cell and the starting moments of a run, from a structure file.
import { elementOf, info, InputError, norm, type Structure, type Vec3 } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { option } from '@hall/core/options';
import {
  findSymmetry,
  idealizeStructure,
  primitiveStructure,
  SYMMETRY_OPTIONS,
  type SymmetryOptions,
  withoutDoubtsOnMoments,
} from '@hall/symmetry';
import { requireOrdered } from '@hall/symmetry/structures';
import { z } from 'zod';

export const CRYSTAL_OPTIONS = SYMMETRY_OPTIONS.extend({
  cell: option.choice("the primitive cell of the magnetic order, or the file's (default: primitive)", [
    'primitive',
    'given',
  ]),
  idealize: option.flag('move the structure onto the symmetry that it nearly has', true),
  moments: option.choice(
    'With given, the default, magnetic elements must have moments, if only zeros. none asks for the nonmagnetic state. ' +
      'With targets, a constraint will supply those that are missing. With candidates, orders will be tried in the ' +
      "crystal's own cell, and the moments only mark the magnetic elements.",
    ['given', 'none', 'targets', 'candidates'],
  ),
});

export type CrystalOptions = z.input<typeof CRYSTAL_OPTIONS>;

const list = (text: string): string[] => text.split(' ');

/** Elements that are often magnetic: anywhere, or beside one of the anions. */
const MAGNETIC = [
  { elements: list('Cr Mn Fe Co Ni Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb U Np Pu Am Cm') },
  { elements: list('V'), anions: list('S Se Te') },
  { elements: list('Ti V Cu Mo Tc Ru Rh Re Os Ir'), anions: list('O F Cl Br I') },
];

/** In Å and μB: what still counts as a translation of a structure that is taken as it is typed. */
const AS_TYPED = { tolerance: 5e-4, momentTolerance: 1e-3 };

/** In the order in which they first appear. Anything else is refused, as is a disordered site. */
export function elementsOf(structure: Structure): string[] {
  requireOrdered(structure, 'a DFT run');
  const stray = structure.atoms.find(({ species }) => !elementOf(species));
  if (!stray) return [...new Set(structure.atoms.map(({ species }) => elementOf(species)!))];
  throw new InputError(
    `${quoted(stray.species)} is no element, so it has no pseudopotential`,
    'Name each atom by its element. A POSCAR has the names on the line above the counts.',
    { file: structure.name },
  );
}

function magneticElements(structure: Structure): string[] {
  const present = elementsOf(structure);
  return present.filter((element) =>
    MAGNETIC.some(
      ({ elements, anions }) =>
        elements.includes(element) && (anions?.some((anion) => present.includes(anion)) ?? true),
    ),
  );
}

function withMoments(structure: Structure, kind: CrystalOptions['moments']): Structure {
  const { moments, ...bare } = structure;
  const magnetic = magneticElements(structure).join(' and ');
  const settled = { ...bare, notes: withoutDoubtsOnMoments(structure.notes) };
  if (kind === 'candidates' || (kind === 'targets' && !moments)) return settled;
  if (kind !== 'none' && moments?.some(norm)) return structure;
  if (kind !== 'none' && !moments) {
    if (!magnetic) return structure;
    throw new InputError(
      `the structure has no moments, but ${magnetic} may be magnetic, which would change every result`,
      "Give them in an mcif, in an INCAR or with `magmom`, or ask for the state without them (`moments: 'none'`). hall rank finds the lowest order.",
      { file: structure.name },
    );
  }
  if (kind === 'targets' || !(magnetic || moments?.some(norm))) return settled;
  const note = info('nonmagnetic', 'The crystal is held nonmagnetic, as was asked.');
  return { ...settled, notes: [...settled.notes, note] };
}

/** Each atom gets the largest moment of its element, along z. */
function marked(crystal: Structure, { atoms, moments }: Structure): Structure {
  if (!moments) return crystal;
  const largest = new Map<string, number>();
  for (const [atom, { species }] of atoms.entries())
    largest.set(species, Math.max(largest.get(species) ?? 0, norm(moments[atom])));
  return { ...crystal, moments: crystal.atoms.map(({ species }): Vec3 => [0, 0, largest.get(species)!]) };
}

/** The crystal that a run of a structure takes, in the same Cartesian frame. Its notes say what has changed. */
export async function dftCrystal(structure: Structure, options: CrystalOptions = {}): Promise<Structure> {
  const { cell = 'primitive', idealize = true, moments = 'given' } = options;
  elementsOf(structure);
  const atoms = structure.atoms.map(({ species, position }) => ({ species: elementOf(species)!, position }));
  const named = { ...structure, atoms };
  const usual: SymmetryOptions = idealize ? {} : AS_TYPED;
  const { tolerance = usual.tolerance, momentTolerance = usual.momentTolerance } = options;
  const within = { tolerance, momentTolerance };
  let crystal = withMoments(named, moments);
  if (idealize) crystal = (await idealizeStructure(crystal, within)).structure;
  // Either search refuses moments that the file leaves open.
  if (cell === 'primitive') crystal = await primitiveStructure(crystal, within);
  else await findSymmetry(crystal, within);
  return moments === 'candidates' ? marked(crystal, named) : crystal;
}
