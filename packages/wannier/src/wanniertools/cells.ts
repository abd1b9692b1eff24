// The centres, tested against the hoppings. The bands do not depend on them, so an input may well have an atom in another
// cell than the Hamiltonian has its functions, or the functions in another order. The velocity does.
import { baseName, InputError, type Note, type Vec3, vec3, warning } from '@hall/core';
import { gathered, strayFunction, straySite } from '../assemble/centre-cells.js';
import { movedNotes } from '../assemble/centres.js';
import { toOperator } from '../assemble/operators.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { centresOf, type Spins } from './functions.js';
import type { Input } from './input.js';

export interface Placed {
  readonly centres: readonly Vec3[];
  /** Whether the functions are not on the atoms on which their spin order would put them. */
  readonly isRegrouped?: boolean;
  readonly notes: readonly Note[];
}

export function placeCentres(table: HamiltonianTable, input: Input, spins?: Spins): Placed {
  const { lattice, file } = input;
  const byWannier90 = table.writtenAt !== undefined;
  const hamiltonian = toOperator(table, 0, { hamiltonian: table }).operator;
  // Along an axis that no hopping follows, the mesh had one point.
  const mesh = vec3((axis) => (table.cells.every((cell) => cell[axis] === 0) ? 1 : 2));
  function tested(given: readonly Vec3[]): Placed & { stray?: number } {
    const centres = byWannier90 ? gathered({ lattice, centres: given }, mesh) : given;
    const hoppings = { hamiltonian, centres };
    const stray =
      (byWannier90 ? strayFunction(hoppings, lattice) : undefined) ?? straySite(hoppings, lattice);
    return { centres, stray, notes: movedNotes(given, centres, 'they lay on both sides of the vacuum') };
  }

  const { stray, ...placed } = tested(centresOf(input, spins?.order));
  if (stray === undefined) return placed;
  // WIEN2k's interface writes both spins of one atom, and then those of the next.
  const byAtom = spins?.order === 'blocked' && !spins.isSettled && tested(centresOf(input, 'interleaved'));
  if (byAtom && byAtom.stray === undefined) {
    const message =
      'The hoppings show all the functions of each atom together. WannierTools takes all those of spin up first, ' +
      'so its results may differ, except for the bands.';
    return {
      centres: byAtom.centres,
      isRegrouped: true,
      notes: [...byAtom.notes, warning('package-overruled', message)],
    };
  }
  throw new InputError(
    `the hoppings of ${baseName(table.file)} show function ${stray + 1} in another cell than this file has it`,
    'Give the atoms in the cells and the order that the Hamiltonian has, or copy WANNIER_CENTRES from the .wout file.',
    { file },
  );
}
