// Spheres around atoms that do not overlap. Lengths are in Å.
import { BOHR } from './constants.js';
import { elementOf } from './elements.js';
import { InputError } from './errors.js';
import { type AtomPair, pairsWithin } from './pairs.js';
import type { Structure } from './structure.js';
import { quoted } from './text/lines.js';

/** One radius for all, or one for each label or element. */
export type SphereRadius = number | Readonly<Record<string, number>>;

/** How a method sizes the spheres that are not given. */
export interface SphereRule {
  readonly largest: number;
  /** The radius for a sphere that has this much room along one of its bonds. */
  fit(room: number): number;
  /** By how much the bonds may shorten later. */
  readonly slack?: number;
}

const [SMALLEST, LARGEST] = [0.2, 10];

/** Labels such as Mn and Mn1 may mark equivalent atoms, so an element's radius serves all of them. */
function givenRadii(labels: readonly string[], given: SphereRadius): Map<string, number | undefined> {
  const named = new Map(
    typeof given === 'object' ? Object.entries(given) : labels.map((label) => [label, given]),
  );
  for (const [name, radius] of named) {
    if (!labels.some((label) => [label, elementOf(label)].includes(name)))
      throw new InputError(`a radius is given for ${quoted(name)}`, `Choose from ${labels.join(', ')}.`);
    if (!(typeof radius === 'number' && radius >= SMALLEST && radius <= LARGEST))
      throw new InputError(
        `the radius of a sphere is ${radius}`,
        `Give from ${SMALLEST} to ${LARGEST} Å (\`sphereRadius\`).`,
      );
  }
  return new Map(labels.map((label) => [label, named.get(label) ?? named.get(elementOf(label)!)]));
}

/** By species. The room along a bond is half of it, or what a given sphere at its other end leaves. */
export function sphereRadii(
  { lattice, atoms }: Pick<Structure, 'lattice' | 'atoms'>,
  given: SphereRadius = {},
  { largest, fit, slack = 0 }: SphereRule,
): Record<string, number> {
  const stated = givenRadii([...new Set(atoms.map(({ species }) => species))], given);
  const radii = new Map([...stated].map(([label, radius]) => [label, radius ?? largest]));
  const positions = atoms.map(({ position }) => position);
  const bonds = [...pairsWithin({ lattice, positions }, 2.5 * Math.max(...radii.values()) + slack)];
  for (const { from, to, distance } of bonds) {
    const [own, other, length] = [atoms[from].species, atoms[to].species, distance - slack];
    if (stated.get(own) === undefined)
      radii.set(own, Math.min(radii.get(own)!, fit(length - (stated.get(other) ?? length / 2))));
  }
  const radiusOf = (atom: number) => radii.get(atoms[atom].species)!;
  const excess = ({ from, to, distance }: AtomPair) => radiusOf(from) + radiusOf(to) - distance;
  const [worst] = bonds.filter((bond) => excess(bond) > 1e-9).sort((a, b) => excess(b) - excess(a));
  if (!worst) return Object.fromEntries(radii);
  const { from, to, distance } = worst;
  const half = (unit: number) => (Math.floor((500 * distance) / unit) / 1000).toFixed(3);
  throw new InputError(
    `the spheres of atom ${from + 1} and ${from === to ? 'its image' : `atom ${to + 1}`} overlap, as they are ${distance.toFixed(3)} Å apart`,
    `Their radii may add up to that. For equal ones, give \`sphereRadius\` at most ${half(1)}, which is in Å, or ${half(BOHR)}bohr.`,
  );
}
