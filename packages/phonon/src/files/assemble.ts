// From the supercell force constants of any file to a model.
import { InputError, norm, type Atom, type Mat3, type Note } from '@hall/core';
import {
  standardWeight,
  baseName,
  elementOf,
  info,
  plus,
  Tiling,
  warning,
  withoutUndefined,
} from '@hall/core/internal';
import { onNearestImages } from '../images.js';
import type { BornCharges, PhononModel } from '../model.js';
import { dipoleSums } from './dipole-sums.js';
import { withMasses } from './masses.js';
import type { PhononFileOptions } from './options.js';
import { type Blocks, imposeSumRule } from './sum-rules.js';

export interface FileAtom extends Atom {
  /** In u, if the file states it. */
  readonly mass?: number;
}

export interface SupercellConstants extends Pick<PhononModel, 'lattice' | 'removedDipoles' | 'notes'> {
  readonly file: string;
  readonly atoms: readonly FileAtom[];
  readonly supercell: Mat3;
  readonly blocks: Blocks;
  readonly born?: BornCharges;
}

/** In Å. A narrower gap between atomic planes is that of a layered bulk crystal. */
const LEAST_VACUUM = 5;

/** The atoms of a sheet, all on one side of its vacuum. */
function gathered({ lattice, atoms, supercell, file }: SupercellConstants): FileAtom[] {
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

/** pw.x needs no masses for a ground state, so inputs often hold placeholders. */
function massNotes(atoms: PhononModel['atoms'], { masses = {} }: PhononFileOptions): Note[] {
  const unusual = atoms
    .filter(({ species }) => !(species in masses || (elementOf(species) ?? species) in masses))
    .filter(({ species, mass }) => Math.abs(mass / (standardWeight(species) ?? mass) - 1) > 0.02)
    .map(({ species, mass }) => `${species} ${Number(mass.toFixed(3))} u`);
  if (unusual.length === 0) return [];
  const list = [...new Set(unusual)].join(', ');
  return [
    warning(
      'unusual-mass',
      `The file has masses far from the standard weights: ${list}. Unless isotopes are meant, set masses.`,
    ),
  ];
}

function bornNotes(born: BornCharges | undefined, sheet: boolean): Note[] {
  if (!born) {
    return [
      info(
        'no-born-charges',
        'There are no Born charges, so no LO-TO splitting and no coupling to a field. A BORN file gives them.',
      ),
    ];
  }
  if (!sheet) return [];
  return [
    warning(
      'sheet-without-dipoles',
      'The Born charges of a sheet only couple it to the field: its long-range LO-TO term is left out.',
    ),
  ];
}

export function assembleModel(found: SupercellConstants, options: PhononFileOptions): PhononModel {
  const { lattice, supercell, born, removedDipoles } = found;
  const { sheet = false, sumRule = 'crystal', masses } = options;
  const atoms = withMasses(sheet ? gathered(found) : found.atoms, masses);
  const geometry = { lattice, dimensions: sheet ? 2 : 3, atoms } as const;
  const { blocks, notes } = imposeSumRule(
    found.blocks,
    new Tiling(supercell),
    sumRule,
    dipoleSums({ ...geometry, born, removedDipoles }, found.file),
  );
  return withoutUndefined({
    name: baseName(found.file),
    ...geometry,
    forceConstants: onNearestImages(geometry, supercell, (a, b, copy) => blocks[a][b][copy]),
    // The LO-TO terms are those of a bulk crystal, and a model without a supercell gets none.
    supercell: sheet ? undefined : supercell,
    born,
    removedDipoles,
    notes: [...found.notes, ...notes, ...massNotes(atoms, options), ...bornNotes(born, sheet)],
  });
}
