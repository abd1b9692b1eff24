import {
  type BlochModel,
  InputError,
  type Mat3,
  type Note,
  toCartesian,
  type Vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { baseName, warning, withoutUndefined } from '@hall/core/internal';
import { classify } from '../files/kinds.js';
import type { MatrixTable } from '../files/matrix-table.js';
import type { ParseOptions } from '../options.js';
import { atomicParts, type Functions, identifyFunctions } from './functions.js';
import { agreedLattice, checkCentres, shapeNotes, splitPosition } from './geometry.js';
import { inferMesh } from './mesh.js';
import { suppliedOrbitalMoment, suppliedSpin } from './moments.js';
import { asymmetryNotes, chooseImages } from './nearest-images.js';
import { type Layout, toOperator } from './operators.js';
import { hermitisedNote, originNotes } from './position-origin.js';
import { preciseCentres } from './precise-centres.js';
import type { FileContents } from './read-files.js';
import { energyLimits } from './windows.js';

function centresFromSites(
  { value, obstacle }: Functions['projections'],
  lattice: Mat3,
  file: string,
): Vec3[] {
  if (value) return value.map(({ site }) => toCartesian(site, lattice));
  throw new InputError(
    'the centres of the functions are unknown',
    'Supply _r.dat (write_rmn), _centres.xyz (write_xyz), _tb.dat (write_tb) or the centres option. ' +
      `The sites of the projections cannot stand in, as ${obstacle}`,
    { file },
  );
}

function centreNotes({ win, listedCentres, position }: FileContents, known: boolean): Note[] {
  if (!known) {
    const message =
      'The centres are taken to be the sites of the projections. That fails if a function moved off its ' +
      'site or to another cell: supply _centres.xyz or _r.dat.';
    return [warning('centres-from-projections', message)];
  }
  if (position || !listedCentres || !win?.centresMovedHome) return [];
  const message =
    'With translate_home_cell, _centres.xyz may put a function in another cell than _hr.dat does, which ' +
    'changes the velocity. Write it again without that keyword, or supply _r.dat.';
  return [warning('centres-translated', message)];
}

function anomalousPosition(
  table: MatrixTable | undefined,
  layout: Layout,
): { position?: VectorOperator; note: Note } {
  if (!table) {
    const message =
      'The anomalous position is omitted, as there is no _tb.dat or _r.dat. It can change the orbital Hall ' +
      'conductivity even in sign: run Wannier90 with write_tb = true.';
    return { note: warning('no-anomalous-position', message) };
  }
  const parts = [0, 1, 2].map((axis) => toOperator(table, axis, layout));
  const change = Math.max(...parts.map((part) => part.change));
  const position = vectorOperator((axis) => parts[axis].operator);
  return { position, note: hermitisedNote(change, table.file) };
}

/** The model that the files describe. */
export function assembleModel(contents: FileContents, options: ParseOptions): BlochModel {
  const { hamiltonian, win } = contents;
  const lattice = agreedLattice(contents, win, options.lattice);
  const split = contents.position && splitPosition(contents.position, hamiltonian, contents.chosenCentres);
  if (options.centres) checkCentres(options.centres, hamiltonian, split?.centres);
  const knownCentres = split?.centres ?? options.centres ?? contents.listedCentres;

  const functions = identifyFunctions(contents, lattice, knownCentres, options);
  const centres = knownCentres ?? centresFromSites(functions.projections, lattice, hamiltonian.file);
  const geometry = { lattice, centres };
  const { images, notes: imageNotes } = chooseImages(
    contents.images,
    hamiltonian,
    preciseCentres(geometry, contents),
    win,
  );
  const layout = { hamiltonian, images };
  const energy = toOperator(hamiltonian, 0, layout);
  const { position, note: positionNote } = anomalousPosition(split?.rest, layout);

  const { notes: atomicNotes, ...atomic } = atomicParts(
    functions,
    { ...geometry, hamiltonian: energy.operator },
    win,
    {
      spin: contents.spin && suppliedSpin(contents.spin, layout),
      orbital: contents.orbital && suppliedOrbitalMoment(contents.orbital, layout),
    },
  );

  return withoutUndefined({
    name: classify(baseName(hamiltonian.file))?.seed,
    lattice,
    dimensions: 3,
    centres,
    hamiltonian: energy.operator,
    position,
    ...atomic,
    ...energyLimits(win),
    notes: [
      ...contents.notes,
      ...shapeNotes(hamiltonian, win),
      ...centreNotes(contents, knownCentres !== undefined),
      ...imageNotes,
      ...asymmetryNotes(energy.change),
      positionNote,
      ...atomicNotes,
      ...(position ? originNotes(geometry, win?.mesh ?? inferMesh(hamiltonian, lattice)) : []),
    ],
  });
}
