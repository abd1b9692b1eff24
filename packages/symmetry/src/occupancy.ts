// Sites that are mixed or partly occupied.
import { InputError, type Occupant, type Site, type Structure } from '@hall/core';

/** Files give occupancies to about three decimals, so 0.333 and 0.3333 are one composition. */
const shown = (occupancy: number): number => Number(occupancy.toFixed(3)) || Number(occupancy.toPrecision(1));

export const byOccupancy = (a: Occupant, b: Occupant): number =>
  shown(b.occupancy) - shown(a.occupancy) || +(a.species > b.species) - +(a.species < b.species);

/** The species, or a formula such as `Pt0.8Pd0.2`. Only sites of one composition can be equivalent. */
export function compositionOf({ species, occupants }: Site): string {
  if (!occupants) return species;
  return [...occupants]
    .sort(byOccupancy)
    .map((one) => `${one.species}${shown(one.occupancy)}`)
    .join('');
}

/** Refuses a disordered site by name. `user` is what needs an ordered crystal, such as "a DFT run". */
export function requireOrdered({ atoms }: Pick<Structure, 'atoms'>, user: string, remedy = ''): void {
  const index = atoms.findIndex(({ occupants }) => occupants);
  if (index < 0) return;
  const site = atoms[index];
  const place = site.position.map((x) => Number(x.toFixed(4))).join(', ');
  throw new InputError(
    `site ${index + 1}, ${compositionOf(site)} at (${place}), is ${site.occupants!.length > 1 ? 'mixed' : 'partly occupied'}, and ${user} needs an ordered crystal`,
    `${remedy && `${remedy} `}For an ordered crystal, give each site one element and the occupancy 1, in a supercell if need be.`,
  );
}
