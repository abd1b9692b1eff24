// Frozen phonons at fixed moments ([Cai] Fig. 4). Every atom of the cell moves both ways along each axis; the
// symmetry of the magnetic order, which can be lower than the crystal's, says which of these need a run.
import { type Atom, type Mat3, norm, type Note, type Quantity, toReduced, type Vec3 } from '@hall/core';
import { minus, plus, scaled } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { AXES, targetsOf } from '../constraint/targets.js';
import { checkSystem } from '../setup/check-system.js';
import { prepare } from '../setup/setup.js';
import { applied, type Operation } from '../setup/symmetry.js';
import type { DftResult, DftSystem } from '../types.js';
import { dftSupercell } from './magnets.js';
import { FORCE_SET_OPTIONS, type ForceSetOptions } from './options.js';
import { asBegun, notesOf, scanResults } from './scan.js';

export interface ForceSets {
  readonly schema: 'hall/dft-force-sets/1';
  readonly repeats: Vec3;
  readonly supercell: { readonly lattice: Mat3; readonly atoms: readonly Atom[] };
  /** `atom` counts in the supercell, from 0. */
  readonly displacements: readonly {
    readonly atom: number;
    readonly shift: Quantity<Vec3>;
    readonly forces: Quantity<Vec3[]>;
  }[];
  readonly runs: readonly DftResult[];
  readonly notes: readonly Note[];
}

interface Move {
  readonly atom: number;
  readonly shift: Vec3;
}

async function forceSetsOf(given: DftSystem, options: ForceSetOptions): Promise<ForceSets> {
  const { supercell: repeats, displacement, constraint: inCell } = parseOptions(FORCE_SET_OPTIONS, options);
  checkSystem(given);
  targetsOf(inCell, given.atoms.length);
  const { system, origins } = await dftSupercell(given, repeats);
  const constraint = inCell && { ...inCell, moments: origins.map(({ atom }) => inCell.moments[atom]) };
  const { operations } = (await prepare(system, constraint)).group;

  const needed: Move[] = [];
  const takes = (operation: Operation, from: Move, to: Move) =>
    operation.images[from.atom] === to.atom &&
    norm(minus(applied(operation.cartesian, from.shift), to.shift)) < 1e-5 * displacement;
  const moves = given.atoms.flatMap((_, own) =>
    AXES.flatMap((axis) =>
      [1, -1].map((sign) => ({
        atom: origins.findIndex(({ atom }) => atom === own),
        shift: scaled(axis, sign * displacement),
      })),
    ),
  );
  for (const move of moves)
    if (!needed.some((known) => operations.some((operation) => takes(operation, known, move))))
      needed.push(move);
  const points = needed.map(({ atom: moved, shift }) => ({
    constraint,
    atoms: system.atoms.map(({ species, position }, atom) => ({
      species,
      position: atom === moved ? plus(position, toReduced(shift, system.lattice)) : position,
    })),
  }));
  const runs = await scanResults(system, points, options);

  const displacements = moves.map((move) => {
    const run = needed.findIndex((known) => operations.some((operation) => takes(operation, known, move)));
    const { images, cartesian } = operations.find((operation) => takes(operation, needed[run], move))!;
    const forces = images.map((_, atom) => applied(cartesian, runs[run].forces.value[images.indexOf(atom)]));
    return {
      atom: move.atom,
      shift: { unit: 'Å', value: move.shift },
      forces: { unit: 'eV/Å', value: forces },
    };
  });
  return {
    schema: 'hall/dft-force-sets/1',
    repeats,
    supercell: { lattice: system.lattice, atoms: system.atoms },
    displacements,
    runs,
    notes: notesOf(runs),
  };
}

export function forceSets(system: DftSystem, options: ForceSetOptions = {}): Promise<ForceSets> {
  return asBegun(system, (chosen) => forceSetsOf(chosen, options));
}
