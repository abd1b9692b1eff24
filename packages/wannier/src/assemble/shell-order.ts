// Looks for another order of an atom's s, p, d and f orbitals that would fit the hoppings far better.
import type { Atom, AtomicOrbital } from '@hall/core';
import { nameOf } from '../basis/harmonics.js';
import { isSameSite } from '../basis/on-site.js';
import { betterBasis, type Hoppings, orbitalShells } from './hopping-fit.js';
import { permutations } from './orbital-order.js';

/** The functions of one spin on each atom, for the atoms of one species with the same orbitals of several l. */
function familiesOf(basis: readonly AtomicOrbital[], atoms: readonly Atom[]): Map<string, number[][]> {
  const families = new Map<string, number[][]>();
  for (const members of orbitalShells(basis)) {
    const orbitals = members.map((index) => basis[index]);
    if (orbitals.some(({ l }) => l < 0) || orbitals.every(({ l }) => l === orbitals[0].l)) continue;
    const species = atoms.find(({ position }) => isSameSite(position, orbitals[0].site))?.species;
    const key = `${species}: ${orbitals.map(nameOf).join(';')}`;
    families.set(key, [...(families.get(key) ?? []), members]);
  }
  return families;
}

/** Each l keeps its orbitals as they are listed, or else has them in Wannier90's order. */
function* rearrangements(orbitals: readonly AtomicOrbital[]): Generator<AtomicOrbital[]> {
  const listed = [...new Set(orbitals.map(({ l }) => l))];
  const sorted = orbitals.toSorted((a, b) => a.l - b.l || a.mr - b.mr);
  for (const order of permutations(listed).slice(1))
    for (const from of [orbitals, sorted]) yield order.flatMap((l) => from.filter((one) => one.l === l));
}

/** What the functions of a species would be, as in "Bi: s;pz;px;py". Functions that are `confirmed` stay. */
export function rivalShellOrder(
  basis: readonly AtomicOrbital[],
  model: Hoppings,
  confirmed: readonly number[],
  atoms: readonly Atom[] = [],
): string | undefined {
  for (const [key, family] of familiesOf(basis, atoms)) {
    const own = family[0].map((index) => basis[index]);
    if (family[0].every((index) => basis[index].l === 0 || confirmed.includes(index))) continue;
    let best: { basis: readonly AtomicOrbital[]; order?: AtomicOrbital[] } = { basis };
    for (const order of rearrangements(own)) {
      const trial = [...basis];
      for (const members of family)
        members.forEach(
          (index, slot) => (trial[index] = { ...basis[index], l: order[slot].l, mr: order[slot].mr }),
        );
      if (betterBasis(best.basis, trial, model) === trial) best = { basis: trial, order };
    }
    if (best.order) return `${key.split(':')[0]}: ${best.order.map(nameOf).join(';')}`;
  }
  return undefined;
}
