// Crystals of masses and springs. A spring K between a and b has the energy ½ (u_a − u_b)·K·(u_a − u_b).
import {
  checkNames,
  dot,
  info,
  InputError,
  mat3,
  type Mat3,
  norm,
  OperatorBuilder,
  toCartesian,
  type Vec3,
  withoutUndefined,
} from '@hall/core';
import { written } from '@hall/core/formats';
import { HOME, minus, plus, scaled } from '@hall/core/math';
import { COULOMB } from '../constants.js';
import type { MassiveAtom, PhononModel } from '../model.js';
import { diagonal, largest, shown, subtracted, summed, symmetricPart, times } from './blocks.js';
import { massOf } from './masses.js';
import { checkEntry, checkText, finite, latticeOf, type Rows, tensorOf, vectorOf } from './spring-fields.js';

export interface SpringAtom {
  readonly species?: string;
  /** Reduced. In a sheet, a third number is the height in Å. */
  readonly position: readonly number[];
  /** In u. The standard weight of the species by default. */
  readonly mass?: number;
  /** In e: a number, or a Born tensor [field axis][displacement axis]. It only couples the atom to the field. */
  readonly charge?: number | Rows;
}

export interface Spring {
  /** The index of an atom in the home cell, from 0. */
  readonly from: number;
  /** The index of an atom in `cell`. */
  readonly to: number;
  /** The home cell by default. */
  readonly cell?: readonly number[];
  /** In eV/Å²: along the bond alone, along and across it, or as a symmetric Cartesian matrix. */
  readonly stiffness: number | { readonly longitudinal: number; readonly transverse: number } | Rows;
}

export interface SpringModel {
  readonly name?: string;
  /** Rows in Å: 2×2 for a sheet, or 3×3. */
  readonly lattice: Rows;
  readonly atoms: readonly SpringAtom[];
  /** Each bond once. */
  readonly springs: readonly Spring[];
  /** In eV/Å²: an isotropic spring that ties every atom to its site. */
  readonly pinning?: number;
  /** Whether the atoms move along x and y only. Matrices may then be 2×2. */
  readonly inPlane?: boolean;
}

function atomOf(atom: SpringAtom, index: number, dimensions: number): MassiveAtom {
  checkEntry(atom, `atom ${index}`, ['species', 'position', 'mass', 'charge']);
  const { species = `X${index}`, position, mass } = atom;
  checkText(species, `the species of atom ${index}`);
  return {
    species,
    position: vectorOf(position, dimensions, `the position of atom ${index}`),
    mass: massOf(
      species,
      {},
      mass === undefined || mass === null ? undefined : finite(mass, `the mass of atom ${index}`),
    ),
  };
}

function stiffnessOf(
  given: Spring['stiffness'],
  bond: Vec3,
  inPlane: boolean | undefined,
  what: string,
): Mat3 {
  if (Array.isArray(given)) {
    const matrix = tensorOf(given, inPlane, what);
    if (largest([subtracted(matrix, symmetricPart(matrix))]) <= 1e-9 * largest([matrix]))
      return symmetricPart(matrix);
    throw new InputError(`${what} is not symmetric`, 'Give a symmetric matrix.');
  }
  const parts = (
    given && typeof given === 'object' ? given : { longitudinal: given, transverse: 0 }
  ) as Record<string, unknown>;
  checkNames(parts, ['longitudinal', 'transverse']);
  const [along, across] = ['longitudinal', 'transverse'].map((part) =>
    finite(parts[part], `${what} (${part})`),
  );
  if (norm(bond) < 1e-8)
    throw new InputError(`${what} has no direction, as its atoms coincide`, 'Give a matrix.');
  return mat3((i, j) => (i === j ? across : 0) + ((along - across) * bond[i] * bond[j]) / dot(bond, bond));
}

function chargesOf({ atoms, inPlane }: SpringModel): Pick<PhononModel, 'born' | 'notes'> {
  if (atoms.every(({ charge }) => charge === undefined)) return { notes: [] };
  const charges = atoms.map(({ charge = 0 }, index) => {
    const what = `the charge of atom ${index}`;
    return typeof charge === 'number' ? diagonal(finite(charge, what)) : tensorOf(charge, inPlane, what);
  });
  const excess = largest([summed(charges)]);
  const note = info(
    'charged-cell',
    `The charges of a cell sum to ${shown(excess)} e, and are used as given.`,
  );
  return { born: { charges, dielectric: diagonal(1), coulomb: COULOMB }, notes: excess > 1e-9 ? [note] : [] };
}

/** A model of masses and springs. */
export function buildPhononModel(description: SpringModel): PhononModel {
  if (Object.prototype.toString.call(description) !== '[object Object]')
    throw new InputError('this is no spring model', 'Give { lattice, atoms, springs }.');
  checkNames(description, ['name', 'lattice', 'atoms', 'springs', 'pinning', 'inPlane']);
  const { name, springs, pinning = 0, inPlane } = description;
  checkText(name, 'the name');
  if (![undefined, true, false].includes(inPlane))
    throw new InputError(`inPlane is ${written(inPlane)}`, 'Give true or false.');
  if (!Array.isArray(description.atoms) || description.atoms.length === 0 || !Array.isArray(springs)) {
    throw new InputError(
      'the model lacks its atoms or its springs',
      'Give a list of each, with at least one atom.',
    );
  }
  const lattice = latticeOf(description.lattice);
  const dimensions = description.lattice.length as 2 | 3;
  const atoms = description.atoms.map((atom, index) => atomOf(atom, index, dimensions));
  const builder = new OperatorBuilder(3 * atoms.length);
  const add = (cell: Vec3, a: number, b: number, block: Mat3) =>
    block.forEach((row, i) => row.forEach((value, j) => builder.add(cell, 3 * a + i, 3 * b + j, value)));
  atoms.forEach((_, a) => add(HOME, a, a, diagonal(finite(pinning, 'pinning'))));

  const bonds = new Map<string, number>();
  springs.forEach((spring: Spring, index) => {
    checkEntry(spring, `spring ${index}`, ['from', 'to', 'cell', 'stiffness']);
    const { from, to } = spring;
    const refuse = (problem: string, remedy: string) => new InputError(`spring ${index} ${problem}`, remedy);
    if (![from, to].every((end) => Number.isInteger(end) && atoms[end])) {
      throw refuse(
        `joins the atoms ${written(from)} and ${written(to)}`,
        `Number the atoms from 0 to ${atoms.length - 1}.`,
      );
    }
    const cell = vectorOf(spring.cell ?? HOME, dimensions, `the cell of spring ${index}`);
    if (!cell.every(Number.isInteger) || (dimensions === 2 && cell[2])) {
      throw refuse(`ends in the cell (${cell.join(', ')})`, `Give ${dimensions} integers.`);
    }
    const back = scaled(cell, -1);
    const [key, reverse] = [[from, to, cell].join(), [to, from, back].join()];
    if (key === reverse) throw refuse('joins an atom to itself', 'Give another cell, or use pinning.');
    if (bonds.has(key))
      throw refuse(`repeats spring ${bonds.get(key)}`, 'Give each bond once, in either direction.');
    bonds.set(key, index).set(reverse, index);

    const bond = toCartesian(minus(plus(atoms[to].position, cell), atoms[from].position), lattice);
    const stiffness = stiffnessOf(spring.stiffness, bond, inPlane, `the stiffness of spring ${index}`);
    add(HOME, from, from, stiffness);
    add(HOME, to, to, stiffness);
    add(cell, from, to, times(stiffness, -1));
    add(back, to, from, times(stiffness, -1));
  });
  return withoutUndefined({
    name,
    lattice,
    dimensions,
    inPlane,
    atoms,
    forceConstants: builder.build(),
    ...chargesOf(description),
  });
}
