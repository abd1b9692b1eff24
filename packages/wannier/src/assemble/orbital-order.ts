// Looks for another order, or other signs, of the orbitals of each l that would fit the hoppings far better.
import type { Atom, AtomicOrbital } from '@hall/core';
import { nameOf } from '../basis/harmonics.js';
import { isSameSite } from '../basis/on-site.js';
import {
  fitsBetter,
  hoppingFit,
  type Hoppings,
  hoppingSquares,
  orbitalShells,
  type Relabelling,
  strongestBonds,
  sumOver,
  unchanged,
} from './hopping-fit.js';

/** Shares of the squared hoppings that a fit leaves. A good one needs no search, and a rival must be fair. */
const FIT = { good: 0.05, fair: 0.15 };

/** The orbitals of one l on all atoms of a species, which a program writes in one order. */
interface Family {
  readonly species: string;
  readonly shells: number[][];
}

function familiesOf(basis: readonly AtomicOrbital[], atoms: readonly Atom[]): Family[] {
  const families = new Map<string, Family>();
  for (const members of orbitalShells(basis)) {
    const { site, shell } = basis[members[0]];
    const species = atoms.find(({ position }) => isSameSite(position, site))?.species ?? `f=${site.join()}`;
    for (const l of [1, 2, 3]) {
      const own = members.filter((index) => basis[index].l === l);
      if (own.length < 2) continue;
      const key = [
        species.startsWith('f=') || species,
        shell,
        ...own.map((index) => nameOf(basis[index])),
      ].join();
      if (!families.has(key)) families.set(key, { species, shells: [] });
      families.get(key)!.shells.push(own);
    }
  }
  return [...families.values()];
}

/** The first is the order given. */
export function permutations(items: readonly number[]): number[][] {
  if (items.length === 1) return [[...items]];
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

/** Every order and every choice of signs. An f shell has too many orders, and gets exchanges and the order of m. */
function movesOf(count: number): Relabelling[] {
  const { sources: slots, signs } = unchanged(count);
  const exchanges = slots.flatMap((a) => slots.slice(0, a).map((b) => slots.with(a, b).with(b, a)));
  const byM = slots.map((slot) => (slot % 2 ? 1 : -1) * Math.ceil(slot / 2) + (count >> 1));
  const orders = count <= 5 ? permutations(slots) : count === 7 ? [byM, ...exchanges] : exchanges;
  const flips = Array.from({ length: 2 ** (count - 1) }, (_, bits) =>
    slots.map((slot) => 1 - 2 * ((bits >> slot) & 1)),
  );
  return [
    ...orders.map((sources) => ({ sources, signs })),
    ...flips.map((signs) => ({ sources: slots, signs })),
  ];
}

function moved(state: Relabelling, { shells }: Family, move: Relabelling): Relabelling {
  const [sources, signs] = [[...state.sources], [...state.signs]];
  for (const members of shells) {
    members.forEach((index, slot) => {
      sources[index] = state.sources[members[move.sources[slot]]];
      signs[index] = state.signs[members[move.sources[slot]]] * move.signs[slot];
    });
  }
  return { sources, signs };
}

/** What the functions of each changed family would be, as in "Bi: py;pz;-px". */
function described(
  basis: readonly AtomicOrbital[],
  { species, shells: [members] }: Family,
  best: Relabelling,
): string {
  const names = members.map((index) => {
    const place = best.sources.indexOf(index);
    return (best.signs[place] < 0 ? '-' : '') + nameOf(basis[place]);
  });
  return `${species}: ${names.join(';')}`;
}

/** The order that the hoppings prefer to that of `basis`, if there is one. `confirmed` functions stay. */
export function rivalOrder(
  basis: readonly AtomicOrbital[],
  model: Hoppings,
  confirmed: readonly number[],
  atoms: readonly Atom[] = [],
): string | undefined {
  const families = familiesOf(basis, atoms).filter(
    ({ shells }) => !shells.flat().some((index) => confirmed.includes(index)),
  );
  if (families.length === 0) return undefined;
  const bonds = strongestBonds(basis, model);
  const [fit, all] = [hoppingFit(basis, bonds), hoppingSquares(basis.length, bonds)];
  const claimed = fit();
  const doubtful = families.filter(
    ({ shells }) => sumOver(shells.flat(), claimed) > FIT.good * sumOver(shells.flat(), all),
  );
  let best = unchanged(basis.length);
  const everything = best.sources;
  let least = sumOver(everything, claimed);
  for (let improved = true; improved;) {
    improved = false;
    for (const family of doubtful) {
      const start = best;
      for (const move of movesOf(family.shells[0].length)) {
        const trial = moved(start, family, move);
        const left = sumOver(everything, fit(trial));
        if (left < 0.999 * least - 1e-12) [best, least, improved] = [trial, left, true];
      }
    }
  }
  const left = fit(best);
  const changed = doubtful.filter(({ shells }) =>
    shells[0].some((index) => best.sources[index] !== index || best.signs[index] < 0),
  );
  const wins = (functions: number[]): boolean =>
    fitsBetter(functions, left, claimed, all) &&
    sumOver(functions, left) < FIT.fair * sumOver(functions, all);
  if (!changed.some(({ shells }) => wins(shells.flat()))) return undefined;
  return changed.map((family) => described(basis, family, best)).join(' and ');
}
