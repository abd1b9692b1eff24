// The atoms of a CIF that share a place, joined into one site.
import {
  info,
  InputError,
  type Mat3,
  norm,
  type Note,
  type Occupant,
  type Site,
  type Vec3,
  warning,
} from '@hall/core';
import { checkComponents, quoted } from '@hall/core/formats';
import { minus, scaled, total, wrapped } from '@hall/core/math';
import { CLOSEST_APPROACH } from '../check-structure.js';
import { byOccupancy, compositionOf, FULLEST, meanMoment, occupancyOf } from '../occupancy.js';
import { SiteFinder } from '../site-finder.js';
import { type ListedAtom, MOMENT_ROUNDING } from './cif-sites.js';

/** An occupancy above this is 1. */
const FULL = 0.999;

const MOST_NAMED = 8;

function listed(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return all.slice(0, MOST_NAMED).join(', ') + (all.length > MOST_NAMED ? ', …' : '');
}

/** The atoms at each place, moved into one cell. */
function byPlace(atoms: readonly ListedAtom[], lattice: Mat3): ListedAtom[][] {
  const finder = new SiteFinder(lattice, CLOSEST_APPROACH);
  const places: ListedAtom[][] = [];
  for (const atom of atoms) {
    const match = finder.find(checkComponents(atom.position, `the position of ${quoted(atom.name)}`, atom));
    const position = match ? minus(atom.position, match.cell) : atom.position;
    (places[match?.index ?? finder.add(position)] ??= []).push({ ...atom, position });
  }
  return places;
}

/** Alike in all but the label, and too much for one site together. */
const isRepeat = (a: ListedAtom, b: ListedAtom): boolean =>
  a.species === b.species &&
  a.occupancy === b.occupancy &&
  2 * a.occupancy > FULLEST &&
  norm(minus(a.moment ?? [0, 0, 0], b.moment ?? [0, 0, 0])) <= MOMENT_ROUNDING;

/** One occupant for each element: isotopes and charge states are joined. */
function elementsOf(atoms: readonly ListedAtom[], magnetic: boolean): Occupant[] {
  const occupants = [...new Set(atoms.map(({ species }) => species))].map((species) => {
    const own = atoms.filter((atom) => atom.species === species);
    const occupancy = occupancyOf(own);
    const moment = own.length === 1 ? own[0].moment : scaled(meanMoment(own), 1 / occupancy);
    return { species, occupancy, ...(magnetic && { moment }) };
  });
  return occupants.sort(byOccupancy);
}

function siteOf(atoms: readonly ListedAtom[], magnetic: boolean): { site: Site; moment: Vec3 } {
  const filling = occupancyOf(atoms);
  if (filling > FULLEST) {
    throw new InputError(
      `atoms ${listed(atoms.slice(0, -1).map(({ name }) => name))} and ${atoms.at(-1)!.name} overlap, and their occupancies add up to ${Number(filling.toFixed(3))}`,
      'Correct a position, or give the atoms of a mixed site occupancies that add up to 1 at most.',
      atoms.at(-1),
    );
  }
  const position = wrapped(total(atoms.map((atom) => scaled(atom.position, atom.occupancy / filling))));
  const occupants = elementsOf(atoms, magnetic);
  const [{ species }] = occupants;
  return occupants.length === 1 && filling > FULL
    ? { site: { species, position }, moment: occupants[0].moment ?? [0, 0, 0] }
    : { site: { species, position, occupants }, moment: meanMoment(occupants) };
}

/** The sites in the order of their first atoms. Moments are given only if the file is `magnetic`. */
export function joinedSites(
  atoms: readonly ListedAtom[],
  lattice: Mat3,
  magnetic: boolean,
): { sites: Site[]; moments?: Vec3[]; notes: Note[] } {
  const repeats: string[] = [];
  const places = byPlace(atoms, lattice).map((place) =>
    place.filter((atom) => {
      const first = place.find((other) => other === atom || isRepeat(other, atom))!;
      if (first !== atom) repeats.push(`${atom.name} (as ${first.name})`);
      return first === atom;
    }),
  );
  const joined = places.map((place) => siteOf(place, magnetic));
  const disordered = joined.flatMap(({ site }, index) =>
    site.occupants ? [`${places[index].map(({ name }) => name).join('/')} (${compositionOf(site)})`] : [],
  );
  const overfull = atoms.filter(({ occupancy }) => occupancy > 1).map(({ name }) => name);
  const notes = [
    disordered.length > 0 &&
      info(
        'disordered-sites',
        `These sites are mixed or partly occupied: ${listed(disordered)}. Results are those of the average crystal, ` +
          'in which only sites of equal composition are equivalent, and the moment of a site is Σ occupancy × moment.',
      ),
    overfull.length > 0 &&
      info('occupancy-above-one', `An occupancy a little above 1 counts as full: ${listed(overfull)}.`),
    repeats.length > 0 &&
      warning('atoms-repeated', `Atoms that are listed twice count once: ${listed(repeats)}.`),
  ];
  return {
    sites: joined.map(({ site }) => site),
    moments: magnetic ? joined.map(({ moment }) => moment) : undefined,
    notes: notes.filter((note) => note !== false),
  };
}
