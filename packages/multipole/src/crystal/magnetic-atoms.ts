import { elementOf, info, InputError, norm, type Note, type Site, type Structure } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { occupantsOf } from '@hall/symmetry/structures';

/** In μB: a smaller moment is none. */
const NO_MOMENT = 1e-9;

/** A crystal's moments are taken to be on its elements from the first of these lists that has any. */
const LIKELY = [
  'V Cr Mn Fe Co Ni Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb U Np Pu',
  'Cu',
  'Ru Os Ir',
  'Ti Mo Tc Rh Re',
].map((list) => list.split(' '));

export const hasMoments = ({ moments = [] }: Structure): boolean =>
  moments.some((moment) => norm(moment) > NO_MOMENT);

const elementIn = ({ species }: { readonly species: string }): string => elementOf(species) ?? species;

const likeliest = (elements: readonly string[]): string[] | undefined =>
  LIKELY.map((list) => elements.filter((element) => list.includes(element))).find(({ length }) => length > 0);

/** A mixed site whose moment was given as a whole has it on the likeliest of its elements. */
function withLikelyCarriers(site: Site): Site {
  if (!site.occupants || site.occupants.some(({ moment }) => moment)) return site;
  return carriedBy(site, likeliest(site.occupants.map(elementIn)) ?? []);
}

/** The site, ready for a new moment, which those of its occupants that are among `elements` will share. */
export function carriedBy({ species, position, occupants }: Site, elements: readonly string[]): Site {
  if (!occupants) return { species, position };
  const carries = occupants.map((one) => elements.includes(elementIn(one)));
  return {
    species,
    position,
    occupants: occupants.map(({ species, occupancy }, i) =>
      carries[i] || !carries.includes(true)
        ? { species, occupancy }
        : { species, occupancy, moment: [0, 0, 0] },
    ),
  };
}

/** Every element on every site, with the size of its own moment. */
export function occupantSizes({
  atoms,
  moments,
}: Structure): { atom: number; element: string; size: number }[] {
  return atoms.flatMap((site, atom) =>
    occupantsOf(withLikelyCarriers(site), moments?.[atom]).map((one) => ({
      atom,
      element: elementIn(one),
      size: norm(one.moment),
    })),
  );
}

/** The indices and elements of the atoms that carry moments, of at least the share `least` of the largest. */
export function magneticAtoms(
  structure: Structure,
  chosen: readonly string[] | undefined,
  least: number,
): { atoms: number[]; elements: string[]; notes: Note[] } {
  const all = occupantSizes(structure);
  const elementsOf = (some: typeof all) => [...new Set(some.map(({ element }) => element))];
  const choice = (some: typeof all, notes: Note[]) => ({
    atoms: [...new Set(some.map(({ atom }) => atom))],
    elements: elementsOf(some),
    notes,
  });
  const among = (names: readonly string[]) => all.filter(({ element }) => names.includes(element));
  const present = elementsOf(all);
  const remedy = `Name the elements with moments in \`magnetic\`, from ${present.join(', ')}.`;
  if (chosen !== undefined) {
    if (!Array.isArray(chosen) || chosen.length === 0)
      throw new InputError('magnetic is no list of elements', remedy);
    const names = chosen.map((name) => elementOf(String(name)) ?? String(name));
    const missing = names.find((name) => !present.includes(name));
    if (missing !== undefined) throw new InputError(`the structure has no ${quoted(missing)}`, remedy);
    return choice(among(names), []);
  }
  if (hasMoments(structure)) {
    const bound = Math.max(NO_MOMENT, least * all.reduce((most, { size }) => Math.max(most, size), 0));
    const weak = elementsOf(all.filter(({ size }) => size > NO_MOMENT && size <= bound));
    const note = info(
      'weak-moments',
      `Moments below ${bound.toPrecision(2)} μB, on ${weak.join(' and ')}, were taken to be induced; \`magnetic\` names the elements to order.`,
    );
    return choice(
      all.filter(({ size }) => size > bound),
      weak.length > 0 ? [note] : [],
    );
  }
  const guess = likeliest(present);
  if (!guess)
    throw new InputError('the structure has no moments, and no element that is usually magnetic', remedy);
  const note = info(
    'magnetic-elements',
    `The moments are taken to be on ${guess.join(' and ')}; \`magnetic\` names other elements.`,
  );
  return choice(among(guess), present.length > guess.length ? [note] : []);
}
