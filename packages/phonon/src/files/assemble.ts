// From the supercell force constants of any file to a model.
import { baseName, info, InputError, type Mat3, norm, withoutUndefined } from '@hall/core';
import { plus, Tiling } from '@hall/core/math';
import { idealizeStructure } from '@hall/symmetry';
import { type ImageTable, imageTable, isNearTie, onImages, withExactTies } from '../images.js';
import type { BornCharges, PhononModel } from '../model.js';
import { bornVariants, withSymmetricVariant } from '../variants.js';
import { largest } from './blocks.js';
import { dipoleSums } from './dipole-sums.js';
import { massNotes, withMasses } from './masses.js';
import type { PhononFileOptions, SumRule } from './options.js';
import { type Site, siteOperations } from './sites.js';
import { type Blocks, imposeSumRule } from './sum-rules.js';

export interface SupercellConstants extends Pick<PhononModel, 'lattice' | 'removedDipoles' | 'notes'> {
  readonly file: string;
  readonly atoms: readonly Site[];
  readonly supercell: Mat3;
  readonly blocks: Blocks;
  /** Other blocks that a fit allows as well. A result's change with each, times its factor, is model error. */
  readonly draws?: readonly { readonly blocks: Blocks; readonly factor: number }[];
  readonly born?: BornCharges;
  /** The share by which its charges were changed. */
  readonly bornDoubt?: number;
  /** Whether the program that wrote the file takes any number for a mass. */
  readonly anyMasses?: boolean;
}

/** In Å. A narrower gap between atomic planes is that of a layered bulk crystal. */
const LEAST_VACUUM = 5;

/** The atoms of a sheet, all on one side of its vacuum. */
function gathered({ lattice, atoms, supercell, file }: SupercellConstants): Site[] {
  const refuse = (problem: string, remedy: string) => new InputError(problem, remedy, { file });
  const [a, b, c] = lattice;
  if (Math.max(Math.abs(a[2]) / norm(a), Math.abs(b[2]) / norm(b)) > 1e-6) {
    throw refuse(
      'the first two lattice vectors leave the xy plane',
      'Turn the sheet into it, or leave out sheet.',
    );
  }
  if (supercell[0][2] || supercell[1][2] || supercell[2].map(Math.abs).join() !== '0,0,1') {
    throw refuse('the supercell repeats across the sheet', 'Use one cell along z, or leave out sheet.');
  }
  const heights = atoms.map(({ position }) => position[2] - Math.floor(position[2])).sort((x, y) => x - y);
  const gaps = heights.map((height, at) => height - (at ? heights[at - 1] : heights.at(-1)! - 1));
  const widest = Math.max(...gaps);
  if (widest * Math.abs(c[2]) < LEAST_VACUUM) {
    throw refuse(
      `the cell has less than ${LEAST_VACUUM} Å of vacuum along z`,
      'Leave out sheet for a bulk crystal.',
    );
  }
  const cut = heights[gaps.indexOf(widest)] - widest / 2;
  return atoms.map((atom) => ({
    ...atom,
    position: plus(atom.position, [0, 0, -Math.floor(atom.position[2] - cut)]),
  }));
}

const NO_CHARGES = info(
  'no-born-charges',
  'There are no Born charges, so no LO-TO splitting and no coupling to a field. A BORN file gives them.',
);

/** As a share of the largest force constant: where a smaller one is placed does not matter. */
const SLIGHT = 1e-4;

function dependsOnNearTies(blocks: Blocks, images: ImageTable): boolean {
  const shared = images.flatMap((row, a) =>
    row.flatMap((copies, b) => blocks[a][b].filter((_, copy) => copies[copy].some(isNearTie))),
  );
  return largest(shared) > SLIGHT * largest(blocks.flat(2));
}

/** For a structure and force constants that are known to have their symmetry exactly. */
export function exactModel(found: SupercellConstants, options: PhononFileOptions): PhononModel {
  const { lattice, supercell, born, removedDipoles, file } = found;
  const { sheet = false, sumRule, masses } = options;
  const atoms = withMasses(found.atoms, masses).map(({ species, position, mass }) => ({
    species,
    position,
    mass,
  }));
  const geometry = { lattice, dimensions: sheet ? 2 : 3, atoms } as const;
  const elsewhere = dipoleSums({ ...geometry, born, removedDipoles }, file);
  const images = imageTable(geometry, supercell);
  function withRule(rule: SumRule, given = found.blocks, table = images) {
    const { blocks, ...rest } = imposeSumRule(given, new Tiling(supercell), rule, elsewhere);
    return { ...rest, forceConstants: onImages(table, (a, b, copy) => blocks[a][b][copy]) };
  }
  const { forceConstants, isDoubtful, notes } = withRule(sumRule ?? 'crystal');
  const variants = bornVariants(born, found.bornDoubt);
  // Unless the user has chosen a rule, nothing says where a large sum belongs.
  if (isDoubtful && !sumRule) {
    const change = { forceConstants: withRule('simple').forceConstants };
    variants.push({ cause: 'the way of imposing the sum rule', change, factor: 1 });
  }
  if (dependsOnNearTies(found.blocks, images)) {
    const { forceConstants } = withRule(sumRule ?? 'crystal', found.blocks, withExactTies(images));
    variants.push({
      cause: 'the choice between almost equally near images',
      change: { forceConstants },
      factor: 1,
    });
  }
  for (const { blocks, factor } of found.draws ?? []) {
    const change = { forceConstants: withRule(sumRule ?? 'crystal', blocks).forceConstants };
    variants.push({ cause: 'the fit to random displacements', change, factor });
  }
  return withoutUndefined({
    name: baseName(file),
    ...geometry,
    forceConstants,
    supercell,
    born,
    removedDipoles,
    sumRule: sumRule ?? 'crystal',
    variants: variants.length > 0 ? variants : undefined,
    notes: [...found.notes, ...notes, ...massNotes(atoms, masses, found), ...(born ? [] : [NO_CHARGES])],
  });
}

export async function assembleModel(
  found: SupercellConstants,
  options: PhononFileOptions,
): Promise<PhononModel> {
  const { lattice, atoms, notes } = found;
  const { structure } = await idealizeStructure({
    lattice,
    atoms: options.sheet ? gathered(found) : atoms,
    notes,
  });
  const model = exactModel({ ...found, ...structure }, options);
  return withSymmetricVariant(model, await siteOperations(structure));
}
