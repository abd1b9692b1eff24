import {
  baseName,
  type BlochModel,
  InputError,
  type Mat3,
  toCartesian,
  toReduced,
  type Vec3,
  withoutUndefined,
} from '@hall/core';
import { namedFormula } from '../checkpoint/formula.js';
import { classify } from '../files/kinds.js';
import type { ParseOptions } from '../options.js';
import { appliedMesh, IMAGES_APPLIED_NOTE } from './applied-images.js';
import { strayFunction, straySite } from './centre-cells.js';
import { centresFromSites, GIVE_CENTRES, imagesTell, knownCentres } from './centres.js';
import { atomicParts, identifyFunctions } from './functions.js';
import { agreedLattice, shapeNotes } from './geometry.js';
import { meshOfRun, shiftOf } from './mesh.js';
import { suppliedOrbitalMoment, suppliedSpin } from './moments.js';
import { chooseImages, type Geometry, SHIFTED_MESH_NOTE } from './nearest-images.js';
import { toOperator } from './operators.js';
import { anomalousPosition } from './position-matrix.js';
import type { FileContents } from './read-files.js';
import { scissorsNotes, withScissors } from './scissors.js';
import type { Functions } from './types.js';
import { energyLimits } from './windows.js';

function sitesInOrder({ value, obstacle }: Functions['projections'], lattice: Mat3, file: string): Vec3[] {
  if (value) return value.map(({ site }) => toCartesian(site, lattice));
  throw new InputError(
    'the centres of the functions are unknown',
    `${GIVE_CENTRES} The sites of the projections cannot stand in, as ${obstacle}`,
    { file },
  );
}

/** Localisation can take a function from the cell of its projection, and an unseen .win file can translate a list. */
function areCellsOpen(contents: FileContents, { lattice, centres }: Geometry, known: boolean): boolean {
  const { win, position, listedCentres } = contents;
  if (position) return false;
  const isHome = (centre: Vec3): boolean =>
    toReduced(centre, lattice).every((x) => x > -1e-6 && x < 1 + 1e-6);
  if (listedCentres && !win) return centres.every(isHome);
  return (!known || Boolean(listedCentres && win?.centresMovedHome)) && win?.localisationSteps !== 0;
}

/** The model that the files describe. */
export function assembleModel(contents: FileContents, options: ParseOptions): BlochModel {
  const { hamiltonian, win } = contents;
  const { file } = hamiltonian;
  const lattice = agreedLattice(contents, win, options.lattice);
  const mesh = contents.imagesApplied ? undefined : meshOfRun(hamiltonian, lattice, win);
  const known = knownCentres(contents, lattice, mesh, options);
  const functions = identifyFunctions(contents, lattice, known?.centres, options);
  const placed =
    known ?? centresFromSites(contents, lattice, sitesInOrder(functions.projections, lattice, file), mesh);
  const { centres } = placed;
  const geometry = { lattice, centres };
  const applied = mesh ? undefined : appliedMesh(contents, geometry);
  const { images, notes: imageNotes } =
    (applied ?? contents.imagesApplied)
      ? { notes: [IMAGES_APPLIED_NOTE] }
      : chooseImages(placed.images, hamiltonian, geometry, mesh, win);
  const layout = { hamiltonian, images, shift: shiftOf(mesh, win) };
  const energy = toOperator(withScissors(hamiltonian, win, mesh), 0, layout);
  if (!(mesh && placed.images && imagesTell(contents))) {
    const hoppings = { hamiltonian: energy.operator, centres };
    const byWannier90 = mesh && hamiltonian.writtenAt !== undefined;
    const mayStray = byWannier90 && areCellsOpen(contents, geometry, known !== undefined);
    const stray =
      (mayStray ? strayFunction(hoppings, lattice) : undefined) ??
      (known ? undefined : straySite(hoppings, lattice));
    if (stray !== undefined) {
      throw new InputError(
        `the hoppings show function ${stray + 1} in another cell than ${known ? '_centres.xyz' : 'its projection'} does`,
        mayStray
          ? `${GIVE_CENTRES} Do not set translate_home_cell.`
          : `${GIVE_CENTRES} Or give the atoms in the cells and the order that the Hamiltonian has.`,
        { file },
      );
    }
  }
  const { notes: positionNotes, ...position } = anomalousPosition(
    placed.rest,
    layout,
    geometry,
    mesh ?? applied,
    options.positionFormula ?? namedFormula(win) ?? (applied && 'transl-inv'),
  );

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
    ...position,
    ...atomic,
    ...energyLimits(win),
    notes: [
      ...contents.notes,
      ...shapeNotes(hamiltonian, win),
      ...placed.notes,
      ...imageNotes,
      ...(images && layout.shift ? [SHIFTED_MESH_NOTE] : []),
      ...scissorsNotes(win, hamiltonian.size),
      ...positionNotes,
      ...atomicNotes,
    ],
  });
}
