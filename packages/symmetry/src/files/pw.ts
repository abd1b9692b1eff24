// The crystal of a pw.x input, with its starting magnetisation as moments.
import { baseName, elementOf, info, norm, type Structure, type Vec3 } from '@hall/core';
import {
  type Line,
  type Namelist,
  parsePwInput,
  type PwCrystal,
  pwCrystal,
  pwStartingMoments,
  requireCard,
  requireNamelist,
  startsInMagnetons,
} from '@hall/core/formats';
import { plus, total } from '@hall/core/math';
import { checkOverlap } from '../check-structure.js';
import { DIRECTION_ASSUMED } from './magmom.js';

/** pw.x takes the element from the pseudopotential, so labels that share one are one species, however they are spelt. */
function speciesNames(species: PwCrystal['species']): string[] {
  return species.map(({ label, pseudopotential }) => {
    const twins = species
      .filter((other) => other.pseudopotential === pseudopotential)
      .map((one) => one.label);
    const named = elementOf(baseName(pseudopotential));
    const fits = named && twins.every((twin) => twin.toLowerCase().startsWith(named.toLowerCase()));
    const element = fits ? named : twins.map(elementOf).find(Boolean);
    return element && elementOf(label) === element ? label : (element ?? twins[0]);
  });
}

/**
 * The tot_magnetization that starting moments without a net moment would hide. −10000 means "not set", and before
 * version 7 so did −1, which then needed starting moments.
 */
function hiddenTotal(system: Namelist, starts: readonly Vec3[]): number {
  const held = system.number('tot_magnetization') ?? 0;
  const isUnset = held === -10000 || (held === -1 && starts.flat().some(Boolean));
  return system.number('nspin') !== 2 || isUnset || norm(total(starts)) > 1e-9 ? 0 : held;
}

export function parsePwStructure(lines: readonly Line[]): Structure {
  const input = parsePwInput(lines);
  const { lattice, species, atoms: listed } = pwCrystal(input);
  const names = speciesNames(species);
  const atoms = listed.map((atom) => ({ species: names[atom.species], position: atom.position }));
  checkOverlap(lattice, atoms, (index) => requireCard(input, 'ATOMIC_POSITIONS', atoms.length).rows[index]);
  const system = requireNamelist(input, 'system');
  const noncollinear = system.logical('noncolin');
  const bySpecies = pwStartingMoments(system, species.length);
  const starts = listed.map((atom) => bySpecies[atom.species]);
  const held = hiddenTotal(system, starts);
  const isMagnetic =
    (noncollinear || system.number('nspin') === 2) && [held, ...bySpecies.flat()].some(Boolean);
  if (!isMagnetic) return { lattice, atoms, notes: [] };
  const note = info(
    'starting-moments',
    'The moments are the values of starting_magnetization' +
      (held
        ? ', with an equal part of tot_magnetization added to each.'
        : startsInMagnetons(system, species.length)
          ? ', in μB as for pw.x 7.3 and later.'
          : ', which are shares of the valence charge and not μB.'),
  );
  return {
    lattice,
    atoms,
    moments: starts.map((start) => plus(start, [0, 0, held / atoms.length])),
    notes: noncollinear ? [note] : [note, DIRECTION_ASSUMED],
  };
}
