import { type BlochModel, InputError, type Source } from '@hall/core';
import { assembleModel } from './assemble/assemble.js';
import { readFiles } from './assemble/read-files.js';
import { checkpointModel } from './checkpoint/checkpoint-model.js';
import { readBack } from './export/read-back.js';
import { CHECKPOINT_KINDS, type ModelFiles, sortSources } from './files/kinds.js';
import { readWin } from './files/win.js';
import { checkOptions, type ParseOptions, wantsCheckpoint } from './options.js';
import { readModelFile } from './store/decode.js';

/** The options that tell how to read Wannier90's files, with their flags. */
const READING_OPTIONS = {
  checkpoint: ' (--checkpoint)',
  positionFormula: ' (--position-formula)',
  spinOrder: ' (--spin-order)',
  spinDegeneracy: ' (--spin-degeneracy)',
  projections: ' (--projections)',
  spinMatrices: ' (--spin-matrices)',
  orbitalMatrices: ' (--orbital-matrices)',
  lattice: '',
  centres: '',
} as const;

/** Ignoring another file or an option would pass off the stored model as the one that was asked for. */
function checkStandsAlone(file: string, files: ModelFiles, options: ParseOptions): void {
  const other = Object.values(files).find(({ name }) => name !== file);
  if (other) throw new InputError('the file holds a whole model', `Leave out ${other.name}.`, { file });
  for (const [name, flag] of Object.entries(READING_OPTIONS)) {
    const value = options[name as keyof typeof READING_OPTIONS];
    if (value === undefined || value === false) continue;
    throw new InputError(
      `${name}${flag} cannot change a finished model`,
      'Drop it, or read the Wannier90 files instead.',
      { file },
    );
  }
}

/** A model from Wannier90's files or from one `.hall` file. The end of each name tells its kind. */
export async function parseModel(sources: Iterable<Source>, options: ParseOptions = {}): Promise<BlochModel> {
  checkOptions(options);
  const files = sortSources(sources);
  if (files.hall) {
    checkStandsAlone(files.hall.name, files, options);
    return readModelFile(files.hall, options);
  }
  const onlyCheckpoint = !files.tb && !files.hr && CHECKPOINT_KINDS.some((kind) => files[kind]);
  if (onlyCheckpoint || wantsCheckpoint(options)) return checkpointModel(files, options);
  const win = files.win && (await readWin(files.win, options));
  if (files.tb && win?.entries.keyword('hall_format')) return readBack(files, win, options);
  return assembleModel(await readFiles(files, win, options), options);
}
