import {
  type AtomicOrbital,
  type BlochModel,
  InputError,
  type Mat3,
  type Note,
  toCartesian,
  type Vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { baseName, info, warning, withoutUndefined } from '@hall/core/internal';
import { SPIN_DOWN, SPIN_UP } from '../basis/spinor.js';
import { classify } from '../files/kinds.js';
import type { MatrixTable } from '../files/matrix-table.js';
import type { Projection } from '../files/projections.js';
import type { ParseOptions } from '../options.js';
import { type Attempt, findProjections, localisationNotes, noBasisNote, placeBasis } from './atomic-basis.js';
import { agreedLattice, checkCentres, shapeNotes, splitPosition } from './geometry.js';
import { inferMesh } from './mesh.js';
import { approximateOrbitalMoment, approximateSpin, suppliedOrbitalMoment, suppliedSpin } from './moments.js';
import { asymmetryNotes, chooseImages } from './nearest-images.js';
import { type Layout, toOperator } from './operators.js';
import { originNotes } from './position-origin.js';
import { preciseCentres } from './precise-centres.js';
import type { FileContents } from './read-files.js';
import { findSpinContent, type SpinContent, UNKNOWN_CONTENT } from './spin-content.js';
import { testOrders } from './spin-evidence.js';
import { arrangeSpins, type SpinArrangement } from './spin-order.js';

/** In Å. Finite differences on a usual mesh leave a tenth of this or so. */
const MAX_POSITION_CHANGE = 0.5;

interface Functions {
  readonly content: SpinContent;
  readonly arrangement: SpinArrangement;
  /** One projection for each function, in their order. */
  readonly projections: Attempt<readonly Projection[]>;
}

/** What each function is: its spin and its projection. */
function identifyFunctions(
  { hamiltonian, win }: FileContents,
  lattice: Mat3,
  centres: readonly Vec3[] | undefined,
  options: ParseOptions,
): Functions {
  const evidence = { hamiltonian, lattice, centres };
  const test = testOrders(evidence);
  const content = findSpinContent({ hamiltonian, test, win, options });
  if (content.kind === 'unknown') {
    return { content, arrangement: { notes: [] }, projections: { obstacle: UNKNOWN_CONTENT } };
  }
  const crystal = { lattice, atoms: win?.atomsIn(lattice), spinors: content.kind === 'spinors' };
  const listed = findProjections(options.projections, win, crystal, hamiltonian.size);
  if (!crystal.spinors) {
    const spin = content.kind === 'none' ? undefined : content.kind === 'up' ? SPIN_UP : SPIN_DOWN;
    const projections = listed.value ? { value: listed.value.map((one) => ({ ...one, spin })) } : listed;
    return { content, arrangement: { notes: [] }, projections };
  }
  const declared = options.spinOrder === 'none' ? undefined : options.spinOrder;
  const arrangement = arrangeSpins(listed.value, evidence, test, declared);
  const { projections: value, doubt } = arrangement;
  return { content, arrangement, projections: value ? { value } : { obstacle: listed.obstacle ?? doubt! } };
}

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
  const size = `${change.toPrecision(2)} Å`;
  if (change <= MAX_POSITION_CHANGE) {
    const message = `The position matrix was made Hermitian, which changed no element by more than ${size}.`;
    return { position, note: info('position-hermitised', message) };
  }
  const message =
    `The position matrix is far from Hermitian: making it so changed an element by ${size}. Check ` +
    `${baseName(table.file)} for damage; else centre the atoms on the origin, or use a finer mp_grid.`;
  return { position, note: warning('position-hermitised', message) };
}

/** The model that the files describe. */
export function assembleModel(contents: FileContents, options: ParseOptions): BlochModel {
  const { hamiltonian, win } = contents;
  const lattice = agreedLattice(contents, win, options.lattice);
  const split = contents.position && splitPosition(contents.position, hamiltonian);
  if (options.centres) checkCentres(options.centres, hamiltonian, split?.centres);
  const knownCentres = split?.centres ?? options.centres ?? contents.listedCentres;

  const { content, arrangement, projections } = identifyFunctions(contents, lattice, knownCentres, options);
  const centres = knownCentres ?? centresFromSites(projections, lattice, hamiltonian.file);
  const geometry = { lattice, centres };
  const atoms = win?.atomsIn(lattice);
  const { images, notes: imageNotes } = chooseImages(
    contents.images,
    hamiltonian,
    preciseCentres(geometry, contents),
    win,
  );
  const layout = { hamiltonian, images };
  const energy = toOperator(hamiltonian, 0, layout);
  const { position, note: positionNote } = anomalousPosition(split?.rest, layout);

  const placed = projections.value ? placeBasis(projections.value, geometry, atoms) : projections;
  const basis: Attempt<AtomicOrbital[]> = placed.value ? { value: placed.value.basis } : placed;
  const spin = contents.spin
    ? suppliedSpin(contents.spin, layout)
    : approximateSpin(content, arrangement, basis, hamiltonian.size);
  const orbital = contents.orbital
    ? suppliedOrbitalMoment(contents.orbital, layout)
    : approximateOrbitalMoment(basis);
  const onSite = [
    ...(spin.moment?.source === 'on-site' && content.kind === 'spinors' ? ['spin'] : []),
    ...(orbital.moment?.source === 'on-site' ? ['orbital'] : []),
  ];
  // A doubt about on-site matrices no longer concerns a response whose matrices the user supplied.
  const onSiteNotes = [...arrangement.notes, ...(placed.value?.notes ?? [])].flatMap((note) => {
    const concerns = onSite.filter((response) => note.concerns?.includes(response));
    return concerns.length > 0 ? [{ ...note, concerns }] : [];
  });

  return withoutUndefined({
    name: classify(baseName(hamiltonian.file))?.seed,
    lattice,
    dimensions: 3,
    spinDegeneracy: content.degeneracy,
    centres,
    hamiltonian: energy.operator,
    position,
    spin: spin.moment,
    orbital: orbital.moment,
    fermiEnergy: win?.fermiEnergy,
    atoms,
    basis: basis.value,
    path: win?.path,
    notes: [
      ...contents.notes,
      ...shapeNotes(hamiltonian, win),
      ...centreNotes(contents, knownCentres !== undefined),
      ...imageNotes,
      ...asymmetryNotes(energy.change),
      positionNote,
      ...content.notes,
      ...spin.notes,
      ...orbital.notes,
      ...onSiteNotes,
      ...(projections.value && placed.obstacle ? [noBasisNote(placed.obstacle)] : []),
      ...localisationNotes(win, onSite),
      ...(position ? originNotes(geometry, win?.mesh ?? inferMesh(hamiltonian, lattice)) : []),
    ],
  });
}
