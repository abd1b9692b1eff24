// The crystal of a pw.x input, with its starting magnetisation as moments.
import type { Structure } from '@hall/core';
import {
  info,
  type Line,
  parsePwInput,
  pwCrystal,
  pwStartingMoments,
  requireCard,
  requireNamelist,
} from '@hall/core/internal';
import { checkOverlap } from '../check-structure.js';
import { DIRECTION_ASSUMED } from './magmom.js';

export function parsePwStructure(lines: readonly Line[]): Structure {
  const input = parsePwInput(lines);
  const { lattice, species, atoms: listed } = pwCrystal(input);
  const atoms = listed.map((atom) => ({ species: species[atom.species].label, position: atom.position }));
  checkOverlap(lattice, atoms, (index) => requireCard(input, 'ATOMIC_POSITIONS', atoms.length).rows[index]);
  const system = requireNamelist(input, 'system');
  const noncollinear = system.logical('noncolin');
  const starts = pwStartingMoments(system, species.length);
  const isMagnetic = (noncollinear || system.number('nspin') === 2) && starts.flat().some(Boolean);
  if (!isMagnetic) return { lattice, atoms, notes: [] };
  const note = info(
    'starting-moments',
    'The moments are the values of starting_magnetization, which are shares of the valence charge and not μB.',
  );
  return {
    lattice,
    atoms,
    moments: listed.map((atom) => starts[atom.species]),
    notes: noncollinear ? [note] : [note, DIRECTION_ASSUMED],
  };
}
