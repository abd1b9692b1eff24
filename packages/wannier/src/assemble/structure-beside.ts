// A _hr.dat file holds no lattice. Without a .win file that does, the structure of the DFT run beside it stands in.
import {
  baseName,
  info,
  InputError,
  norm,
  type Source,
  type Structure,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { readLines, unpackedName, vectorOf, wordsOf } from '@hall/core/formats';
import { cellsWithin, minus } from '@hall/core/math';
import { parseStructure } from '@hall/symmetry';
import { nearestCell } from '../cells.js';
import type { SeedOptions } from '../files/dft-run.js';
import { isVaspStructure } from '../files/kinds.js';
import { meshOfRun } from './mesh.js';
import { unlessRefused } from './provenance.js';
import type { FileContents } from './read-files.js';

/** In Å. */
const SAME_PLACE = 0.01;

const OWN_STRUCTURE = 'Use the structure of the run that made the Hamiltonian, or supply its .win file.';

type Found = Structure & { readonly file: string };

/** VASP makes its functions for the POSCAR. Of pw.x's inputs none comes first, so all must have one lattice. */
async function structureAmong(sources: readonly Source[]): Promise<Found | undefined> {
  const named = (wanted: string) => sources.find(({ name }) => unpackedName(baseName(name)) === wanted);
  const vasp = named('POSCAR') ?? named('CONTCAR');
  if (vasp) return { ...(await parseStructure(vasp)), file: vasp.name };
  const found: Found[] = [];
  for (const source of sources.filter(
    ({ name }) => !isVaspStructure(name) && !/(INCAR|OUTCAR)[^\\/]*$/.test(name),
  )) {
    const structure = await unlessRefused(parseStructure(source));
    if (structure) found.push({ ...structure, file: source.name });
  }
  const rival = found.find(({ lattice }) =>
    lattice.some((row, i) => norm(minus(row, found[0].lattice[i])) > 1e-4),
  );
  if (!rival) return found[0];
  throw new InputError(`its lattice is not that of ${baseName(found[0].file)}`, OWN_STRUCTURE, {
    file: rival.file,
  });
}

/** Wannier90 lists the atoms after the centres, where they must be those of the structure. */
async function checkAtoms({ lattice, atoms, file }: Found, centres: Source): Promise<void> {
  const listed = (await readLines(centres)).filter(({ text, line }) => line! > 2 && !/^\s*X\s/i.test(text));
  const stray = listed.find((line) => {
    const position = toReduced(vectorOf(wordsOf(line.text).slice(1, 4), 'the atom', line), lattice);
    return atoms.every((atom) => nearestCell(minus(position, atom.position), lattice).distance > SAME_PLACE);
  });
  if (stray) throw new InputError(`this atom is not in ${baseName(file)}`, OWN_STRUCTURE, stray);
}

/** Wannier90's cells fill the Wigner-Seitz cell of its supercell, whose shape is that of the lattice. */
function checkCells({ lattice, file }: Found, { hamiltonian }: FileContents): void {
  if (hamiltonian.writtenAt === undefined || hamiltonian.weights.every((weight) => weight === 1)) return;
  const mesh = meshOfRun(hamiltonian, lattice);
  const length = (cell: Vec3): number => norm(toCartesian(cell, lattice));
  const periods = mesh && cellsWithin(1).map((step) => vec3((axis) => step[axis] * mesh[axis]));
  const isNearest = (cell: Vec3): boolean =>
    periods!.every((T) => length(cell) < length(minus(cell, T)) + SAME_PLACE);
  if (periods && hamiltonian.cells.every(isNearest)) return;
  throw new InputError(
    `the cells of ${baseName(hamiltonian.file)} are those of another lattice`,
    OWN_STRUCTURE,
    { file },
  );
}

/** Adds the lattice and the atoms of the structure among `dftFiles`, if nothing else gives a lattice. */
export async function withStructureBeside(
  contents: FileContents,
  options: SeedOptions,
  dftFiles: readonly Source[],
  centres?: Source,
): Promise<[FileContents, SeedOptions]> {
  const isNeeded = !(contents.lattice ?? contents.win?.lattice ?? options.lattice);
  const structure = isNeeded && (await structureAmong(dftFiles));
  if (!structure) return [contents, options];
  checkCells(structure, contents);
  if (centres) await checkAtoms(structure, centres);
  const note = info(
    'lattice-from-structure',
    `The lattice and the atoms are those of ${baseName(structure.file)}.`,
  );
  return [
    { ...contents, lattice: structure.lattice, notes: [...contents.notes, note] },
    { ...options, atoms: structure.atoms },
  ];
}
