// One row of force constants for each atom of the primitive cell, checked against the crystal of the yaml.
import {
  baseName,
  dot,
  info,
  InputError,
  type Mat3,
  norm,
  type Note,
  transpose,
  type Vec3,
} from '@hall/core';
import { minus, scaled } from '@hall/core/math';
import { applyOperation, type SpaceOperation } from '@hall/symmetry';
import { diagonal, shown, subtracted } from '../blocks.js';
import { operationsOf, symmetryReadings } from '../sites.js';
import { fittedRow, imagesOfDisplacements, misfitOf, spansSpace } from './fit.js';
import { type Displacement, type Row, SAME_RUN } from './force-files.js';
import { isTranslation, type Supercell, withSmallestCell } from './supercell.js';
import type { PhonopyYaml } from './yaml.js';

export interface Rows {
  readonly rows: readonly Row[];
  /** Other rows that a fit allows as well, each with the factor of its model error. */
  readonly draws?: readonly { readonly rows: readonly Row[]; readonly factor: number }[];
  readonly notes: readonly Note[];
}

/** A misfit that noise hardly explains. Atoms in another order give one near 1. */
export const LARGE_MISFIT = 0.3;

/** Where the displacements suggest another symmetry than the yaml's: a larger misfit shows that it is another. */
export const UNEQUAL = 0.05;

export const LABELS_IGNORED = info(
  'labels-merged',
  'As in phonopy, the symmetry of the forces ignores the digits of labels such as Fe1 and Fe2.',
);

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
    // Versions of phonopy choose different directions. Another length tells of another calculator's units.
    const isAsLong = (other: Displacement) => Math.abs(norm(other.shift) - norm(shift)) < 1e-3 * norm(shift);
    if (yaml.displacements.length > 0 && !yaml.displacements.some(isAsLong)) {
      throw refuse(`is not as long as those of ${yaml.file}`, SAME_RUN);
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
  let operations: readonly SpaceOperation[] = [];
  let images: Displacement[][] = [];
  let labels: Note[] = [];
  for (const { cell, tolerance } of symmetryReadings(supercell.cell, yaml.tolerance)) {
    operations = await operationsOf(cell, tolerance);
    images = imagesOfDisplacements(supercell, operations, given);
    labels = cell === supercell.cell ? [] : [LABELS_IGNORED];
    if (images.every(spansSpace)) break;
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
    return { rows: fitted(plain, LARGE_MISFIT, file, yaml).rows, notes: [...labels, note] };
  }
  const isForeign =
    yaml.displacements.length > 0 &&
    !given.every(({ atom, shift }) => yaml.displacements.some((other) => moves(other, atom, shift)));
  const { rows, misfit } = fitted(images, isRedundant || isForeign ? UNEQUAL : LARGE_MISFIT, file, yaml);
  const message = `Equivalent atoms were displaced. Their forces agree to ${shown(100 * misfit)}%, and were averaged.`;
  return { rows, notes: isRedundant ? [...labels, info('forces-averaged', message)] : labels };
}

/** The rows of `atoms`, where the given ones are those of a smaller primitive cell than the yaml's. */
function translatedRows(
  given: readonly Row[],
  atoms: readonly number[],
  small: Supercell,
): Row[] | undefined {
  const owners = given.map(({ atom }) => small.sites[atom]?.atom);
  const rows = small.firsts.map((_, owner) => given[owners.indexOf(owner)]);
  if (given.length !== rows.length || !rows.every(Boolean)) return undefined;
  const blocks = small.blocksOf(rows);
  return atoms.map((atom) => ({
    atom,
    blocks: small.sites.map((_, other) => {
      const [a, b, copy] = small.pairOf(atom, other);
      return blocks[a][b][copy];
    }),
  }));
}

export async function rowsFromConstants(
  given: readonly Row[],
  file: string,
  yaml: PhonopyYaml,
  supercell: Supercell,
): Promise<Rows> {
  const operations = await operationsOf(supercell.cell, yaml.tolerance);
  const own = supercell.firsts.map((_, owner) =>
    given.find(({ atom }) => supercell.sites[atom]?.atom === owner),
  );
  const rows = own.every((row) => row !== undefined)
    ? own
    : translatedRows(given, supercell.firsts, withSmallestCell(yaml, operations));
  if (!rows) {
    throw new InputError(
      `there is no row for atom ${supercell.firsts[own.indexOf(undefined)] + 1}, which the primitive cell of ${yaml.file} needs`,
      'Name the yaml of the run that wrote the force constants, or FORCE_SETS, or write them with --full-fc.',
      { file },
    );
  }
  // The file holds no positions, so only symmetry can show that its atoms are those of the yaml.
  const unitShifts = rows.flatMap(({ atom, blocks }) =>
    diagonal(1).map((shift, axis) => ({
      atom,
      shift,
      forces: blocks.map((block) => scaled(block[axis], -1)),
    })),
  );
  const images = imagesOfDisplacements(supercell, operations, unitShifts);
  const misfit = misfitOf(images, images.map(fittedRow));
  if (misfit <= LARGE_MISFIT) return { rows, notes: [] };
  throw new InputError(
    `the force constants break the symmetry of ${yaml.file} by ${shown(100 * misfit)}%`,
    `${SAME_RUN} The atoms must be in the same order.`,
    { file },
  );
}

/** Φ_ij = Φ_jiᵀ, which tests the order of the atoms in a crystal that has too little symmetry to do so. */
export function checkReciprocity(
  rows: readonly Row[],
  supercell: Supercell,
  file: string,
  yaml: PhonopyYaml,
): void {
  const blocks = supercell.blocksOf(rows);
  const squared = (block: Mat3) => block.reduce((sum, row) => sum + dot(row, row), 0);
  let [unequal, total] = [0, 0];
  for (const { atom, blocks: own } of rows) {
    own.forEach((block, other) => {
      if (other === atom) return;
      const [a, b, copy] = supercell.pairOf(other, atom);
      unequal += squared(subtracted(block, transpose(blocks[a][b][copy]))) / 4;
      total += squared(block);
    });
  }
  if (unequal <= LARGE_MISFIT ** 2 * total) return;
  throw new InputError(
    `with the atoms of ${baseName(yaml.file)}, action and reaction differ by ${shown(100 * Math.sqrt(unequal / total))}% of the force constants`,
    `${SAME_RUN} The atoms must be in the same order.`,
    { file },
  );
}
