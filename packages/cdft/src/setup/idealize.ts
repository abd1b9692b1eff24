// A system moved onto the symmetry that it has but for rounding. The allowance is far below that of a structure
// file, since displacements of a thousandth of an ångström are the stuff of finite differences.
import { info, norm, type Note, type Structure, toCartesian, type Vec3 } from '@hall/core';
import { isWhole, largestSize, mean, minus, scaled, sumOf } from '@hall/core/math';
import { findSymmetry, idealizeStructure, type SpaceOperation } from '@hall/symmetry';
import type { Pseudopotential } from '../pseudo/types.js';
import type { DftSystem } from '../types.js';
import { checkSystem } from './check-system.js';
import { symmetricMoments } from './symmetry.js';

/** What rounding to four digits explains: in Å, in reduced coordinates, and as a share of a lattice vector. */
const ROUNDING = { cartesian: 4e-4, reduced: 1.2e-4, strain: 1e-4 };

/** As a share of the largest starting moment. It is a turn by 0.03°. */
const MOMENT_ROUNDING = 5e-4;

/** In Å. A distortion within this gets a note. */
const NEARLY = 5e-3;

/** In Å. An operation of a run must hold to within this. */
const EXACT = 5e-5;

/** In Å or μB. Smaller changes are not made. */
const NEGLIGIBLE = 1e-9;

const contentOf = (pseudo: Pseudopotential): string => JSON.stringify({ ...pseudo, file: undefined });

export const isSamePotential = (a: Pseudopotential, b: Pseudopotential): boolean =>
  a === b || (a.element === b.element && contentOf(a) === contentOf(b));

/** Labels that share a pseudopotential are one species, which takes the first of them. */
function byPotential({ lattice, atoms, pseudopotentials, distinctLabels }: DftSystem): Structure {
  if (distinctLabels) return { lattice, atoms };
  const labels = [...new Set(atoms.map(({ species }) => species))];
  const isSame = (a: string, b: string) => isSamePotential(pseudopotentials[a], pseudopotentials[b]);
  const firsts = new Map(labels.map((label) => [label, labels.find((other) => isSame(label, other))!]));
  return {
    lattice,
    atoms: atoms.map(({ species, position }) => ({ species: firsts.get(species)!, position })),
  };
}

/** The operations of the atoms, whatever their moments. */
async function parentOperations(system: DftSystem): Promise<readonly SpaceOperation[]> {
  return (await findSymmetry(byPotential(system), { tolerance: EXACT })).parentSpaceGroup.operations;
}

function isRoundingOf(given: Structure, { lattice, atoms }: Structure): boolean {
  const [{ position: origin }] = given.atoms;
  const hasFourDigits = given.atoms.every(({ position }) =>
    isWhole(scaled(minus(position, origin), 1e4), 1e-3),
  );
  const steps = atoms.map(({ position }, atom) => minus(position, given.atoms[atom].position));
  const drift = mean(steps);
  const isSmall = (step: Vec3) =>
    norm(toCartesian(step, lattice)) <= ROUNDING.cartesian ||
    (hasFourDigits && largestSize(step) <= ROUNDING.reduced);
  return (
    steps.every((step) => isSmall(minus(step, drift))) &&
    lattice.every((row, i) => norm(minus(row, given.lattice[i])) <= ROUNDING.strain * (1 + norm(row)))
  );
}

const withNote = (system: DftSystem, note: Note): DftSystem => ({
  ...system,
  notes: [...(system.notes ?? []).filter(({ code }) => code !== note.code), note],
});

async function withIdealAtoms(typed: DftSystem): Promise<DftSystem> {
  const given = byPotential(typed);
  const widest = Math.max(NEARLY, ROUNDING.reduced * sumOf(given.lattice.map(norm)));
  let system = typed;
  // A group that would erase a real displacement gives way to that of a tighter tolerance.
  for (let tolerance = Math.min(widest, 0.1); tolerance > EXACT; tolerance /= 2) {
    const { structure, changes, note } = await idealizeStructure(given, { tolerance });
    const change = Math.max(changes.position, changes.lattice);
    if (change < NEGLIGIBLE) break;
    if (isRoundingOf(given, structure)) {
      const atoms = system.atoms.map((atom, i) => ({ ...atom, position: structure.atoms[i].position }));
      const message = `${note!.message} If that is no rounding, give \`idealize: false\`.`;
      return withNote({ ...system, lattice: structure.lattice, atoms }, { ...note!, message });
    }
    const message = `The structure misses a higher symmetry by ${change.toExponential(1)} Å, which is kept as a real distortion. If it is rounding, give more digits.`;
    system = withNote(system, info('distortion-kept', message));
  }
  return system;
}

function withIdealMoments(system: DftSystem, parent: readonly SpaceOperation[]): DftSystem {
  const { moments: given, spin = 'noncollinear', spinOrbit, symmetry, totalMoment } = system;
  if (!given?.some(norm)) return system;
  const tolerance = MOMENT_ROUNDING * Math.max(...given.map(norm));
  const hasSpinors = spin === 'noncollinear' && totalMoment === undefined;
  // The orbitals of a whole mesh come from the operations that turn the spins with the lattice, so those go first.
  const ties = !hasSpinors ? [false] : spinOrbit || symmetry === 'magnetic' ? [true] : [true, false];
  const moments = ties.reduce(
    (known, isTied) => symmetricMoments({ ...system, moments: known, isTied }, parent, tolerance),
    given,
  );
  const change = Math.max(...moments.map((moment, atom) => norm(minus(moment, given[atom]))));
  if (change < NEGLIGIBLE) return system;
  const note = info(
    'moments-idealized',
    `The starting moments were given their exact symmetry. This changed them by up to ${change.toExponential(1)} μB.`,
  );
  return withNote({ ...system, moments }, note);
}

/** The system as it is solved, and the operations of its atoms. */
export async function idealized(
  given: DftSystem,
): Promise<{ system: DftSystem; parent: readonly SpaceOperation[] }> {
  checkSystem(given);
  if (given.idealize === false || given.symmetry === 'none')
    return { system: given, parent: await parentOperations(given) };
  const system = await withIdealAtoms(given);
  const parent = await parentOperations(system);
  return { system: withIdealMoments(system, parent), parent };
}

/** The system as a run solves it. Its notes say what has changed. */
export async function idealizeSystem(system: DftSystem): Promise<DftSystem> {
  return (await idealized(system)).system;
}
