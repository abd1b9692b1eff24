import { InputError, norm, type Note, type Structure } from '@hall/core';
import { elementOf, info, quoted } from '@hall/core/internal';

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

/** The indices of the atoms that carry moments, of at least the share `least` of the largest. */
export function magneticAtoms(
  structure: Structure,
  chosen: readonly string[] | undefined,
  least: number,
): { atoms: number[]; notes: Note[] } {
  const kinds = structure.atoms.map(({ species }) => elementOf(species) ?? species);
  const present = [...new Set(kinds)];
  const atomsOf = (names: readonly string[]) =>
    kinds.flatMap((kind, index) => (names.includes(kind) ? [index] : []));
  const remedy = `Name the elements with moments in magnetic (--magnetic), from ${present.join(', ')}.`;
  if (chosen !== undefined) {
    if (!Array.isArray(chosen) || chosen.length === 0)
      throw new InputError('magnetic is no list of elements', remedy);
    const names = chosen.map((name) => elementOf(String(name)) ?? String(name));
    const missing = names.find((name) => !present.includes(name));
    if (missing !== undefined) throw new InputError(`the structure has no ${quoted(missing)}`, remedy);
    return { atoms: atomsOf(names), notes: [] };
  }
  if (hasMoments(structure)) {
    const sizes = structure.moments!.map(norm);
    const bound = Math.max(NO_MOMENT, least * sizes.reduce((most, size) => Math.max(most, size)));
    const weak = [...new Set(kinds.filter((_, index) => sizes[index] > NO_MOMENT && sizes[index] <= bound))];
    const note = info(
      'weak-moments',
      `Moments below ${bound.toPrecision(2)} μB, on ${weak.join(' and ')}, were taken to be induced; magnetic (--magnetic) names the elements to order.`,
    );
    return {
      atoms: sizes.flatMap((size, index) => (size > bound ? [index] : [])),
      notes: weak.length > 0 ? [note] : [],
    };
  }
  const guess = LIKELY.map((list) => present.filter((kind) => list.includes(kind))).find(
    ({ length }) => length > 0,
  );
  if (!guess)
    throw new InputError('the structure has no moments, and no element that is usually magnetic', remedy);
  const note = info(
    'magnetic-elements',
    `The moments are taken to be on ${guess.join(' and ')}; magnetic (--magnetic) names other elements.`,
  );
  return { atoms: atomsOf(guess), notes: present.length > guess.length ? [note] : [] };
}
