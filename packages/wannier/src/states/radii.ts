// The spheres in which L is integrated.
import { type BlochStates, BOHR, InputError } from '@hall/core';
import { elementOf, minus, quoted } from '@hall/core/internal';
import { nearestCell, secondDistance } from '../cells.js';

/** The default radius: this share of half the species' shortest bond, and at most so many Å. */
const USUAL = { share: 0.97, most: 1.6 };

export type SphereRadius = number | Readonly<Record<string, number>>;

/** In Å, by species. */
export function sphereRadii(
  { lattice, atoms }: Pick<BlochStates, 'lattice' | 'atoms'>,
  given: SphereRadius = {},
): Record<string, number> {
  const labels = [...new Set(atoms.map(({ species }) => species))];
  const named = new Map<string, number>(
    typeof given === 'object' ? Object.entries(given ?? {}) : labels.map((label) => [label, given]),
  );
  for (const [name, radius] of named) {
    if (!labels.some((label) => [label, elementOf(label)].includes(name)))
      throw new InputError(`a sphere is given for ${quoted(name)}`, `Choose from ${labels.join(', ')}.`);
    if (!(typeof radius === 'number' && radius >= 0.2))
      throw new InputError(`the radius of a sphere is ${radius}`, 'Give 0.2 Å or more (--sphere).');
  }
  // Labels such as Mn and Mn1 may mark equivalent atoms, so an element's radius serves all of them.
  const stated = new Map(labels.map((label) => [label, named.get(label) ?? named.get(elementOf(label)!)]));
  const bonds = atoms.flatMap((one, i) =>
    atoms.map((other, j) => {
      const offset = minus(other.position, one.position);
      return {
        i,
        j,
        length: i === j ? secondDistance(offset, lattice) : nearestCell(offset, lattice).distance,
      };
    }),
  );
  const radii = new Map(labels.map((label) => [label, stated.get(label) ?? USUAL.most]));
  for (const { i, j, length } of bonds) {
    const [own, other] = [atoms[i].species, atoms[j].species];
    if (stated.get(own) === undefined)
      radii.set(
        own,
        Math.max(
          0.2,
          Math.min(
            radii.get(own)!,
            Number((USUAL.share * (length - (stated.get(other) ?? length / 2))).toFixed(4)),
          ),
        ),
      );
  }
  const excess = ({ i, j, length }: (typeof bonds)[number]) =>
    radii.get(atoms[i].species)! + radii.get(atoms[j].species)! - length;
  const worst = bonds.reduce((a, b) => (excess(b) > excess(a) ? b : a));
  if (excess(worst) <= 1e-9) return Object.fromEntries(radii);
  const half = (unit: number) => (Math.floor((500 * worst.length) / unit) / 1000).toFixed(3);
  throw new InputError(
    `the spheres of atom ${worst.i + 1} and ${worst.i === worst.j ? 'its image' : `atom ${worst.j + 1}`} overlap, as they are ${worst.length.toFixed(3)} Å apart`,
    `Their radii may add up to that. For equal ones, give --sphere at most ${half(1)}, which is in Å, or ${half(BOHR)}bohr.`,
  );
}
