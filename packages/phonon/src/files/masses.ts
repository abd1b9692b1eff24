import { elementOf, info, InputError, type Note, standardWeight } from '@hall/core';
import { quoted } from '@hall/core/formats';

/** Masses in u, by element (`O`) or by label (`O1`). A label goes before its element. */
export type Masses = Readonly<Record<string, number>>;

/** Refuses an override that is no mass, or that names none of the `species` and so would do nothing. */
function checkMasses(overrides: Masses | undefined, species: readonly string[]): void {
  if (overrides === undefined) return;
  if (Object.prototype.toString.call(overrides) !== '[object Object]') {
    throw new InputError('masses is not a table of species', 'Give one such as { O: 17.999 }, in u.');
  }
  const known = new Set(species.flatMap((label) => [label, elementOf(label) ?? label]));
  for (const [name, mass] of Object.entries(overrides)) {
    if (!known.has(name)) {
      throw new InputError(
        `masses names ${quoted(name)}, but no atom is one`,
        `Choose from ${[...known].join(', ')}.`,
      );
    }
    if (!(Number.isFinite(mass) && mass > 0)) {
      throw new InputError(`the mass of ${name} is ${mass}`, 'Give a positive number in u.');
    }
  }
}

/** In u: the override for the label or its element, else the mass `stated` in a file, else the standard weight. */
export function massOf(species: string, overrides: Masses = {}, stated?: number): number {
  const element = elementOf(species) ?? species;
  const given = new Map(Object.entries(overrides));
  const mass = given.get(species) ?? given.get(element) ?? stated ?? standardWeight(species);
  if (mass !== undefined && Number.isFinite(mass) && mass > 0) return mass;
  throw new InputError(
    mass === undefined
      ? `${quoted(species)} has no standard atomic weight`
      : `the mass of ${species} is ${mass}`,
    'Give it a positive mass in u, with masses.',
  );
}

/** The atoms with their masses, once the overrides are checked against them. */
export function withMasses<Site extends { readonly species: string; readonly mass?: number }>(
  atoms: readonly Site[],
  overrides?: Masses,
): (Site & { readonly mass: number })[] {
  checkMasses(
    overrides,
    atoms.map(({ species }) => species),
  );
  return atoms.map((atom) => ({ ...atom, mass: massOf(atom.species, overrides, atom.mass) }));
}

/** Whether a mass in u could be that of an isotope: nearly whole, and not far from the standard weight. */
const isIsotope = (mass: number, weight: number): boolean =>
  Math.abs(mass - Math.round(mass)) < 0.11 && Math.abs(mass - weight) < 0.06 * weight + 2.1;

/**
 * Names the masses of a file that are far from the standard weights. pw.x needs no masses for a ground state, so
 * where a file may hold `anyMasses`, one that no isotope has is refused as a placeholder.
 */
export function massNotes(
  atoms: readonly { readonly species: string; readonly mass: number }[],
  overrides: Masses = {},
  { file, anyMasses }: { readonly file: string; readonly anyMasses?: boolean },
): Note[] {
  const unusual = atoms
    .filter(({ species }) => !(species in overrides || (elementOf(species) ?? species) in overrides))
    .filter(({ species, mass }) => Math.abs(mass / (standardWeight(species) ?? mass) - 1) > 0.02);
  const listed = (each: typeof atoms) =>
    [...new Set(each.map(({ species, mass }) => `${species} ${Number(mass.toFixed(3))} u`))].join(', ');
  const placeholders = unusual.filter(({ species, mass }) => !isIsotope(mass, standardWeight(species)!));
  if (anyMasses && placeholders.length > 0) {
    const [{ species }] = placeholders;
    throw new InputError(
      `no isotope has the mass in the file: ${listed(placeholders)}`,
      `State the masses that are meant, as in \`masses\` ${species}=${standardWeight(species)}.`,
      { file },
    );
  }
  return unusual.length > 0 ? [info('unusual-mass', `The file sets these masses: ${listed(unusual)}.`)] : [];
}
