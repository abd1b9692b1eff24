// A model from the files that postw90 reads: .chk and .eig, and where they exist .mmn and .spn.
import {
  type BlochModel,
  type Source,
  type SpinProducts,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { baseName, info, withoutUndefined } from '@hall/core/internal';
import { atomicParts, identifyFunctions } from '../assemble/functions.js';
import { checkCentres, shapeNotes } from '../assemble/geometry.js';
import { suppliedOrbitalMoment, suppliedSpin } from '../assemble/moments.js';
import { DISTANCE_TOLERANCE, IMAGES_OFF_NOTE, nearestImages } from '../assemble/nearest-images.js';
import type { Layout } from '../assemble/operators.js';
import { hermitisedNote } from '../assemble/position-origin.js';
import { filesReadNote } from '../assemble/provenance.js';
import { classify, type ModelFiles } from '../files/kinds.js';
import { readVectorTable } from '../files/matrix-files.js';
import type { ParseOptions } from '../options.js';
import { unwrappedCentres } from './centres.js';
import { localMatrices } from './gauge.js';
import { distantSpinNotes, NO_POSITION_NOTE, positionNotes, settingNotes } from './notes.js';
import { aboutMidpoints, aboutOrigin } from './position.js';
import { type CheckpointContents, readCheckpointFiles } from './read-files.js';
import { Terms, type TermValues } from './terms.js';
import { hamiltonianTable, wignerSeitzCells } from './wigner-seitz.js';

function realSpaceOperators(contents: CheckpointContents) {
  const { checkpoint, overlaps, formula, win } = contents;
  const { lattice, size, mesh } = checkpoint;
  const centres = formula === 'midpoint' ? unwrappedCentres(checkpoint, overlaps!) : checkpoint.centres;
  const matrices = localMatrices(contents);
  const classes = wignerSeitzCells(checkpoint);
  const table = hamiltonianTable(checkpoint, classes, matrices[0]);
  const tolerance = Math.abs(win?.imageTolerance ?? DISTANCE_TOLERANCE);
  const imagesOf = (cells: typeof table.cells) =>
    win?.useImages === false
      ? undefined
      : nearestImages(cells, mesh.counts, { lattice, centres, rounding: 0 }, tolerance).images;
  // The cells of one class have the same images, so one of them serves.
  const cells = classes.map(([first]) => first);
  const images = imagesOf(cells);
  const terms = new Terms(size, mesh, images ? { cells, weights: cells.map(() => 1) } : table, images);
  const vector = (values: readonly TermValues[]): VectorOperator =>
    vectorOperator((axis) => terms.operator(values[axis]));

  const [energy, ...spins] = matrices.map((one) => terms.sample(one));
  for (const values of [energy, ...spins.slice(0, 3)]) terms.hermitise(values);
  const differences = formula === 'midpoint' ? aboutMidpoints : aboutOrigin;
  const [position, ...products] = overlaps
    ? differences(overlaps, [terms.identity(), ...spins], { terms, lattice, centres })
    : [];
  const spinProducts: SpinProducts | undefined = products[0] && {
    hamiltonian: vector(spins.slice(3)),
    position: [vector(products[0]), vector(products[1]), vector(products[2])],
    hamiltonianPosition: [vector(products[3]), vector(products[4]), vector(products[5])],
  };
  return {
    centres,
    table,
    layout: (): Layout => ({ hamiltonian: table, images: imagesOf(table.cells) }),
    hamiltonian: terms.operator(energy),
    positionChange: position ? Math.max(...position.map((values) => terms.hermitise(values))) : 0,
    position: overlaps && vector(position),
    spin: contents.spin && vector(spins),
    spinProducts,
  };
}

export async function checkpointModel(all: ModelFiles, options: ParseOptions): Promise<BlochModel> {
  const { spinMatrices, orbitalMatrices } = options;
  // The user's S replaces that of the .spn file, and with it go the products.
  const files = spinMatrices && all.spn ? { ...all, spn: undefined } : all;
  const contents = await readCheckpointFiles(files, options);
  const { checkpoint, win, formula } = contents;
  const { centres, table, layout, hamiltonian, position, positionChange, spin, spinProducts } =
    realSpaceOperators(contents);
  const { lattice, mesh } = checkpoint;
  const geometry = { lattice, centres };
  if (options.centres) checkCentres(options.centres, table, centres);

  const supplied = async (make: typeof suppliedSpin, source?: Source) =>
    source && make(await readVectorTable(source, table, { ...options, homeAlone: true }), layout());
  const trueSpin = spin && { file: files.spn!.name, components: spin };
  const spinNotes = trueSpin
    ? [
        info('supplied-spin-matrices', `S comes from ${baseName(trueSpin.file)}.`, ['spin']),
        ...(position ? [] : distantSpinNotes(trueSpin.file, spin, checkpoint)),
      ]
    : [];
  const functions = identifyFunctions({ hamiltonian: table, win, trueSpin }, lattice, centres, options);
  const { notes: atomicNotes, ...atomic } = atomicParts(functions, geometry, win, {
    spin: spin
      ? { moment: { components: spin, source: 'supplied' }, notes: spinNotes }
      : await supplied(suppliedSpin, spinMatrices),
    orbital: await supplied(suppliedOrbitalMoment, orbitalMatrices),
  });
  const { chk, eig, mmn, spn } = files;
  return withoutUndefined({
    name: classify(baseName(checkpoint.file))?.seed,
    lattice,
    dimensions: 3,
    centres,
    hamiltonian,
    position,
    ...atomic,
    spinProducts,
    notes: [
      filesReadNote([chk, eig, mmn, spn, files.win, spinMatrices, orbitalMatrices]),
      ...shapeNotes(table, win),
      ...(win?.useImages === false ? [IMAGES_OFF_NOTE] : []),
      ...settingNotes(checkpoint, win),
      ...(position
        ? [
            hermitisedNote(positionChange, mmn!.name),
            ...positionNotes(mmn!.name, formula, position, geometry, mesh.counts),
          ]
        : [NO_POSITION_NOTE]),
      ...atomicNotes,
    ],
  });
}
