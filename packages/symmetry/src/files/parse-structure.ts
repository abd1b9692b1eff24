import {
  baseName,
  elementOf,
  info,
  InputError,
  type Source,
  type Structure,
  withoutUndefined,
} from '@hall/core';
import { type Line, readLines, unpackedName, winAtoms, winEntries, winLattice } from '@hall/core/formats';
import { option, optionsFor, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import { checkOverlap } from '../check-structure.js';
import { withoutMoments } from '../occupancy.js';
import { parseCif } from './cif.js';
import { alongAxis, DIRECTION_ASSUMED, incarMoments, type Moments, parseMagmom } from './magmom.js';
import { plainMinus } from './minus-signs.js';
import { parsePoscar } from './poscar.js';
import { parsePwStructure } from './pw.js';

export const STRUCTURE_OPTIONS = z.strictObject({
  magmom: option.text('moments in μB as in VASP, such as "0 0 2 0 0 -2 6*0" (default: from the files)'),
  saxis: option.vector(
    'the direction of collinear moments, or of the z axis of MAGMOM (default: from the INCAR, or else z)',
  ),
  signal: TASK_CONTROL.signal,
});

export type StructureOptions = z.input<typeof STRUCTURE_OPTIONS>;

/** The notes on a file's own moments, which lapse when others are given. */
const REPLACED = ['no-moments', 'incommensurate-vector', 'stated-group', DIRECTION_ASSUMED.code];

const isIncar = ({ name }: Source): boolean => /(^|[._-])INCAR($|[._-])/i.test(baseName(name));

/** By content first, since users name their files freely. The first line of a POSCAR may say anything. */
function formatOf(lines: readonly Line[]): keyof typeof PARSERS {
  const has = (pattern: RegExp): boolean => lines.some(({ text }, i) => i > 0 && pattern.test(text));
  const name = unpackedName(lines[0].file!);
  if (has(/^\s*(loop_|_cell[._])/i)) return 'cif';
  if (has(/^\s*ATOMIC_SPECIES\b/i)) return 'pw';
  if (has(/^\s*end[\s:=_]*(unit_cell_cart|atoms_)/i) || /\.win$/i.test(name)) return 'win';
  return /\.m?cif$/i.test(name) ? 'cif' : 'poscar';
}

function parseWin(lines: readonly Line[]): Structure {
  const entries = winEntries(lines);
  const lattice = winLattice(entries);
  const atoms = lattice && winAtoms(entries)(lattice);
  if (!lattice || !atoms?.length) {
    throw new InputError(
      `the file has no ${lattice ? 'atoms' : 'lattice'}`,
      `Add the block ${lattice ? 'atoms_frac or atoms_cart' : 'unit_cell_cart'}.`,
      { file: lines[0].file },
    );
  }
  const atomLines = (entries.block('atoms_frac') ?? entries.block('atoms_cart'))!.lines.slice(-atoms.length);
  checkOverlap(lattice, atoms, (index) => atomLines[index]);
  return { lattice, atoms };
}

const withPlainMinus = (line: Line): Line => ({ ...line, text: plainMinus(line.text) });

const PARSERS = { poscar: parsePoscar, cif: parseCif, win: parseWin, pw: parsePwStructure };

/** Labels such as Fe1 and Fe2 mark sublattices of one element, which only their moments tell apart. */
function byElement({ atoms, notes = [], ...rest }: Structure): Structure {
  const labels = [...new Set(atoms.map(({ species }) => species))];
  const merged = labels.filter(
    (a) => elementOf(a) && labels.some((b) => b !== a && elementOf(a) === elementOf(b)),
  );
  const note = info(
    'labels-merged',
    `The labels ${merged.join(', ')} are told apart by their element alone.`,
  );
  return {
    ...rest,
    atoms: atoms.map((site) => ({ ...site, species: elementOf(site.species) ?? site.species })),
    notes: merged.length > 0 ? [...notes, note] : notes,
  };
}

/** `findIncar` is asked only where an INCAR is of use. */
export async function loadStructure(
  source: Source,
  findIncar: () => Promise<Source | undefined>,
  options: StructureOptions,
): Promise<Structure> {
  if (isIncar(source))
    throw new InputError('an INCAR holds no structure', 'Name the POSCAR.', { file: source.name });
  const lines = await readLines(source, options);
  const format = formatOf(lines);
  const structure = byElement(PARSERS[format](format === 'cif' ? lines : lines.map(withPlainMinus)));
  const { magmom, saxis } = parseOptions(STRUCTURE_OPTIONS, optionsFor(STRUCTURE_OPTIONS, options));
  const count = structure.atoms.length;
  const incar = format === 'poscar' && magmom === undefined ? await findIncar() : undefined;
  let given: Moments | undefined;
  if (magmom !== undefined) given = parseMagmom({ text: magmom, file: '`magmom`' }, count, { saxis });
  else if (incar) given = incarMoments(await readLines(incar, options), count, saxis);
  else if (saxis && structure.notes!.includes(DIRECTION_ASSUMED))
    given = alongAxis(structure.moments!, saxis);
  if (saxis && !given?.moments) {
    throw new InputError(
      '`saxis` is given without a MAGMOM or collinear moments',
      'Give `magmom` too, or leave it out.',
    );
  }
  const notes = structure.notes!.filter(({ code }) => !given || !REPLACED.includes(code));
  return withoutUndefined({
    name: baseName(source.name),
    ...structure,
    atoms: given ? structure.atoms.map(withoutMoments) : structure.atoms,
    moments: given?.moments ?? structure.moments,
    notes: [...notes, ...(given?.notes ?? [])],
  });
}

/** The structure in a POSCAR, CONTCAR, CIF, mcif, `.win` file or pw.x input. A POSCAR may come with its INCAR. */
export async function parseStructure(
  sources: Source | readonly Source[],
  options: StructureOptions = {},
): Promise<Structure> {
  const all = [sources].flat();
  const [incars, others] = [all.filter(isIncar), all.filter((source) => !isIncar(source))];
  if (all.length === 0 || others.length > 1 || incars.length > 1) {
    throw new InputError(`${all.length} files were given`, 'Give one structure file, and at most one INCAR.');
  }
  return loadStructure(others[0] ?? incars[0], async () => incars[0], options);
}
