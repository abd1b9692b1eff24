// One row of force constants for each atom of the primitive cell, checked against the crystal of the yaml.
import { InputError, norm, type Note, type Vec3 } from '@hall/core';
import { baseName, info, minus, scaled } from '@hall/core/internal';
import { applyOperation, type SpaceOperation } from '@hall/symmetry';
import { diagonal, shown } from '../blocks.js';
import { operationsOf } from '../sites.js';
import { fittedRow, imagesOfDisplacements, misfitOf, spansSpace } from './fit.js';
import { type Displacement, type Row, SAME_RUN } from './force-files.js';
import type { Supercell } from './supercell.js';
import type { PhonopyYaml } from './yaml.js';

export interface Rows {
  readonly rows: readonly Row[];
  readonly notes: readonly Note[];
}

/** A misfit that noise hardly explains. Atoms in another order give one near 1. */
const LARGE_MISFIT = 0.3;

/** Where equivalent atoms were displaced: a larger misfit shows that they are not equivalent after all. */
const UNEQUAL = 0.05;

const isTranslation = ({ rotation }: SpaceOperation): boolean => rotation.join() === diagonal(1).join();

const moves = (displacement: Displacement, atom: number, shift: Vec3): boolean =>
  displacement.atom === atom && norm(minus(displacement.shift, shift)) < 1e-3 * norm(shift);

function movesEquivalentAtoms(
  supercell: Supercell,
  operations: readonly SpaceOperation[],
  given: readonly Displacement[],
): boolean {
  const orbits = [...new Set(given.map(({ atom }) => atom))].map((atom) => {
    const { position } = supercell.cell.atoms[atom];
    return operations.reduce(
      (least, operation) => Math.min(least, supercell.atomAt(applyOperation(operation, position))),
      atom,
    );
  });
  return new Set(orbits).size < orbits.length;
}

function checkDisplacements(given: readonly Displacement[], yaml: PhonopyYaml, file: string): void {
  const count = yaml.supercell.atoms.length;
  given.forEach(({ atom, shift, forces }, at) => {
    const refuse = (problem: string, remedy: string) =>
      new InputError(`displacement ${at + 1} ${problem}`, remedy, { file });
    if (forces.length !== count || !yaml.supercell.atoms[atom]) {
      throw refuse(`does not fit a supercell of ${count} atoms`, 'Let phonopy write the file again.');
    }
    if (forces.every((force) => norm(force) === 0)) throw refuse('has no forces', 'Check its calculation.');
    if (yaml.displacements.length > 0 && !yaml.displacements.some((other) => moves(other, atom, shift))) {
      throw refuse(`is not among those of ${yaml.file}`, SAME_RUN);
    }
  });
}

function fitted(images: readonly Displacement[][], limit: number, file: string, yaml: PhonopyYaml) {
  const rows = images.map(fittedRow);
  const misfit = misfitOf(images, rows);
  if (misfit <= limit) return { rows, misfit };
  throw new InputError(
    `harmonic force constants with the symmetry of ${baseName(yaml.file)} miss ${shown(100 * misfit)}% of the forces`,
    'Check that the structure is relaxed, and that the atoms are in the same order. If the symmetry is lower than that of the atoms, let phonopy write FORCE_CONSTANTS, with --writefc.',
    { file },
  );
}

export async function rowsFromForces(
  given: readonly Displacement[],
  file: string,
  yaml: PhonopyYaml,
  supercell: Supercell,
): Promise<Rows> {
  checkDisplacements(given, yaml, file);
  let operations = await operationsOf(supercell.cell, yaml.tolerance);
  let images = imagesOfDisplacements(supercell, operations, given);
  // Positions that were rounded since have lost symmetry on which the displacements rely.
  if (!images.every(spansSpace)) {
    operations = await operationsOf(supercell.cell);
    images = imagesOfDisplacements(supercell, operations, given);
  }
  const lacking = images.findIndex((each) => !spansSpace(each));
  if (lacking >= 0) {
    throw new InputError(
      `with the symmetry of ${yaml.file}, the displacements do not move atom ${supercell.firsts[lacking] + 1} in all directions`,
      'Give the forces of every displacement, and check symmetry_tolerance in the yaml.',
      { file },
    );
  }
  // More displacements than the symmetry of the atoms needs tell of a calculation with less, as with --nosym.
  // A magnetic order may also lack translations that the atoms have, but not those of the yaml's primitive cell.
  const translations = operations.filter(isTranslation);
  const { sites } = supercell;
  const ofCell = translations.filter(
    (operation) =>
      sites[supercell.atomAt(applyOperation(operation, supercell.cell.atoms[0].position))].atom ===
      sites[0].atom,
  );
  const kept = imagesOfDisplacements(supercell, ofCell, given).every(spansSpace) ? ofCell : translations;
  const plain = imagesOfDisplacements(supercell, kept, given);
  const isRedundant = movesEquivalentAtoms(supercell, operations, given);
  const isPaired = given.every(({ atom, shift }) =>
    given.some((other) => moves(other, atom, scaled(shift, -1))),
  );
  if (kept.length < operations.length && plain.every(spansSpace) && (isPaired || isRedundant)) {
    const note = info(
      'forces-without-symmetry',
      'Every atom was displaced in all directions, so no rotation was imposed on the forces.',
    );
    return { rows: fitted(plain, LARGE_MISFIT, file, yaml).rows, notes: [note] };
  }
  const { rows, misfit } = fitted(images, isRedundant ? UNEQUAL : LARGE_MISFIT, file, yaml);
  const message = `Equivalent atoms were displaced. Their forces agree to ${shown(100 * misfit)}%, and were averaged.`;
  return { rows, notes: isRedundant ? [info('forces-averaged', message)] : [] };
}

export async function rowsFromConstants(
  given: readonly Row[],
  file: string,
  yaml: PhonopyYaml,
  supercell: Supercell,
): Promise<Rows> {
  const rows = supercell.firsts.map((first, owner) => {
    const row = given.find(({ atom }) => supercell.sites[atom]?.atom === owner);
    if (row) return row;
    throw new InputError(
      `there is no row for atom ${first + 1}, which the primitive cell of ${yaml.file} needs`,
      'Name the yaml of the run that wrote the force constants, or FORCE_SETS, or write them with --full-fc.',
      { file },
    );
  });
  // The file holds no positions, so only symmetry can show that its atoms are those of the yaml.
  const unitShifts = rows.flatMap(({ atom, blocks }) =>
    diagonal(1).map((shift, axis) => ({
      atom,
      shift,
      forces: blocks.map((block) => scaled(block[axis], -1)),
    })),
  );
  const images = imagesOfDisplacements(
    supercell,
    await operationsOf(supercell.cell, yaml.tolerance),
    unitShifts,
  );
  const misfit = misfitOf(images, images.map(fittedRow));
  if (misfit <= LARGE_MISFIT) return { rows, notes: [] };
  throw new InputError(
    `the force constants break the symmetry of ${yaml.file} by ${shown(100 * misfit)}%`,
    `${SAME_RUN} The atoms must be in the same order.`,
    { file },
  );
}
