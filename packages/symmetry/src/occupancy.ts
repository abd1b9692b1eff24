// Sites that are mixed or partly occupied.
import { InputError, norm, type Occupant, type Site, type Structure, type Vec3 } from '@hall/core';
import { isVec3, minus, scaled, sumOf, total } from '@hall/core/math';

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

/** Occupancies that are refined freely can add up to a little over 1. */
export const FULLEST = 1.1;

export const occupancyOf = (occupants: readonly Occupant[]): number =>
  sumOf(occupants.map(({ occupancy }) => occupancy));

/** Σ occupancy × moment */
export const meanMoment = (occupants: readonly Occupant[]): Vec3 =>
  total(occupants.map(({ occupancy, moment = [0, 0, 0] }) => scaled(moment, occupancy)));

/** What a site holds, the most frequent first. Those without a moment of their own share the rest of `mean` alike. */
export function occupantsOf({ species, occupants }: Site, mean: Vec3 = [0, 0, 0]): Required<Occupant>[] {
  if (!occupants) return [{ species, occupancy: 1, moment: mean }];
  const share = occupancyOf(occupants.filter(({ moment }) => !moment));
  const rest = scaled(minus(mean, meanMoment(occupants)), 1 / share);
  return occupants.map((one) => ({ ...one, moment: one.moment ?? rest })).sort(byOccupancy);
}

/**
 * The moments of the first occupant of every site, of the second, and so on. An operation must keep each of these,
 * since the moments of two elements on a site can cancel in the mean.
 */
export function momentsByOccupant({ atoms, moments }: Structure): (readonly Vec3[])[] {
  if (!moments) return [];
  const sites = atoms.map((site, index) => occupantsOf(site, moments[index]));
  const most = sites.reduce((count, { length }) => Math.max(count, length), 0);
  return Array.from({ length: most }, (_, slot) =>
    sites.map((site): Vec3 => site[slot]?.moment ?? [0, 0, 0]),
  );
}

/** The site, ready to take another moment. */
export function withoutMoments({ species, position, occupants }: Site): Site {
  if (!occupants) return { species, position };
  return {
    species,
    position,
    occupants: occupants.map(({ species, occupancy }) => ({ species, occupancy })),
  };
}

export function checkOccupants({ atoms, moments }: Structure): void {
  const isSound = (one: Occupant): boolean =>
    typeof one?.species === 'string' && one.occupancy > 0 && (one.moment === undefined || isVec3(one.moment));
  atoms.forEach(({ occupants }, index) => {
    if (occupants === undefined) return;
    if (
      !Array.isArray(occupants) ||
      !occupants[0] ||
      !occupants.every(isSound) ||
      occupancyOf(occupants) > FULLEST
    ) {
      throw new InputError(
        `the occupants of site ${index + 1} do not describe one site`,
        'List them as { species, occupancy }, with positive occupancies that add up to 1 at most.',
      );
    }
    if (!occupants.every(({ moment }) => moment)) return;
    const mean = meanMoment(occupants);
    if (norm(minus(mean, moments?.[index] ?? [0, 0, 0])) <= 0.01 * (1 + norm(mean))) return;
    throw new InputError(
      `the moment of site ${index + 1} is not the mean of the moments of its occupants`,
      'Give Σ occupancy × moment, or give the occupants no moments of their own.',
    );
  });
}
