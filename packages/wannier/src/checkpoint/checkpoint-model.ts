// A model from the files that postw90 reads: .chk and .eig, and where they exist .mmn and .spn.
import { baseName, type BlochModel, info, norm, type Source, withoutUndefined } from '@hall/core';
import { movedNotes } from '../assemble/centres.js';
import { atomicParts, identifyFunctions } from '../assemble/functions.js';
import { checkCentres, shapeNotes } from '../assemble/geometry.js';
import { suppliedOrbitalMoment, suppliedSpin } from '../assemble/moments.js';
import { IMAGES_OFF_NOTE, SHIFTED_MESH_NOTE } from '../assemble/nearest-images.js';
import { hermitisedNote, noPositionNote, withOriginError } from '../assemble/position-origin.js';
import { filesReadNote } from '../assemble/provenance.js';
import { scissorsNotes } from '../assemble/scissors.js';
import { energyLimits } from '../assemble/windows.js';
import { classify, type ModelFiles } from '../files/kinds.js';
import { readVectorTable } from '../files/matrix-files.js';
import type { ParseOptions } from '../options.js';
import type { Checkpoint } from './chk.js';
import { checkSpinIsLocal, formulaNote } from './notes.js';
import { readCheckpointFiles } from './read-files.js';
import { realSpaceOperators } from './real-space.js';

export async function checkpointModel(
  all: ModelFiles,
  options: ParseOptions,
  made?: Checkpoint,
): Promise<BlochModel> {
  const { spinMatrices, orbitalMatrices } = options;
  // The user's S replaces that of the .spn file, and with it go the products.
  const files = spinMatrices && all.spn ? { ...all, spn: undefined } : all;
  const contents = await readCheckpointFiles(files, options, made);
  const { checkpoint, formula } = contents;
  const win = contents.win && { ...contents.win, ...(made && { localisationSteps: made.localisationSteps }) };
  const { centres, table, layout, hamiltonian, position, positionChange, spin, spinProducts } =
    realSpaceOperators(contents);
  const { lattice, mesh } = checkpoint;
  const geometry = { lattice, centres };
  if (options.centres) checkCentres(options.centres, table, centres);

  const supplied = async (make: typeof suppliedSpin, source?: Source) =>
    source && make(await readVectorTable(source, table, { ...options, homeAlone: true }), layout());
  const trueSpin = spin && { file: files.spn!.name, components: spin };
  if (trueSpin && !position) checkSpinIsLocal(trueSpin.file, spin, { ...checkpoint, centres });
  const spinNotes = trueSpin
    ? [info('supplied-spin-matrices', `S comes from ${baseName(trueSpin.file)}.`, ['spin'])]
    : [];
  const functions = identifyFunctions({ hamiltonian: table, win, trueSpin }, lattice, centres, options);
  const { notes: atomicNotes, ...atomic } = atomicParts(functions, { ...geometry, hamiltonian }, win, {
    spinProducts,
    spin: spin
      ? { moment: { components: spin, source: 'supplied' }, notes: spinNotes }
      : await supplied(suppliedSpin, spinMatrices),
    orbital: await supplied(suppliedOrbitalMoment, orbitalMatrices),
  });
  const { chk, eig, mmn, spn } = files;
  const kept =
    position && withOriginError(position, { ...geometry, file: mmn!.name, mesh: mesh.counts }, formula);
  return withoutUndefined({
    name: classify(baseName(checkpoint.file))?.seed,
    lattice,
    dimensions: 3,
    centres,
    hamiltonian,
    position,
    positionError: kept?.positionError,
    ...atomic,
    ...energyLimits(win),
    notes: [
      filesReadNote([chk, eig, mmn, spn, files.win, spinMatrices, orbitalMatrices]),
      ...shapeNotes(table, win),
      ...(win?.useImages === false ? [IMAGES_OFF_NOTE] : norm(mesh.shift) > 0 ? [SHIFTED_MESH_NOTE] : []),
      ...movedNotes(checkpoint.centres, centres, 'Wannier90 took them from another branch of the logarithm'),
      ...scissorsNotes(win, checkpoint.size),
      ...(kept
        ? [hermitisedNote(positionChange), formulaNote(mmn!.name, formula), ...kept.notes]
        : [noPositionNote('there is no .mmn file beside the checkpoint.')]),
      ...atomicNotes,
    ],
  });
}
