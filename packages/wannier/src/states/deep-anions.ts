// Bands are left out from the bottom. So where a cation's closed shell lies among or above the s band of an anion,
// as Sr 4p and Ba 5p do in an oxide, that band must go too.
import { type BlochStates, elementOf } from '@hall/core';

const levels = (text: string): Map<string, number> =>
  new Map([...text.matchAll(/(\w+) (\d+)/g)].map(([, element, depth]) => [element, Number(depth)]));

/** In eV below the vacuum, for the free atom in PBE: the highest level of the closed p or d shell. */
const CLOSED_SHELLS =
  levels(`Na 29 K 19 Ca 28 Ga 19 Ge 29 Rb 16 Sr 23 Y 28 In 18 Sn 25 Cs 13 Ba 18 La 21 Ce 22
  Pr 22 Nd 22 Pm 23 Sm 23 Eu 23 Gd 25 Tb 24 Dy 24 Ho 25 Er 25 Tm 25 Yb 26 Lu 28 Tl 15 Pb 20 Bi 26`);

/** The same for the s shell. Beside O or F, the second kind are the cations of sulfates, nitrates and so on. */
const ANIONS = levels('O 24 F 30 Cl 21 Br 20 I 17');
const WEAKER_ANIONS = levels('N 19 S 17 Se 17 Te 15');

/** In eV. Levels that are closer than this in the atoms may overlap or cross in the crystal. */
const MARGIN = 6;

/** The labels whose s shell is left out. `hasClosedShell` says if a pseudopotential has one in its valence. */
export function deepAnions(
  labels: readonly string[],
  species: BlochStates['species'],
  hasClosedShell: (label: string) => boolean,
): string[] {
  const elementIn = (label: string) => elementOf(species[label].element) ?? elementOf(label) ?? '';
  const highest = Math.min(
    ...labels.filter(hasClosedShell).map((label) => CLOSED_SHELLS.get(elementIn(label)) ?? Infinity),
  );
  const anions = labels.some((label) => ['O', 'F'].includes(elementIn(label)))
    ? ANIONS
    : new Map([...ANIONS, ...WEAKER_ANIONS]);
  return labels.filter((label) => (anions.get(elementIn(label)) ?? -Infinity) + MARGIN > highest);
}
