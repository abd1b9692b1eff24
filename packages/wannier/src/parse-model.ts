import { type BlochModel, InputError, type Source } from '@hall/core';
import { assembleModel } from './assemble/assemble.js';
import { readFiles } from './assemble/read-files.js';
import { type ModelFiles, sortSources } from './files/kinds.js';
import { checkOptions, type ParseOptions } from './options.js';
import { readModelFile } from './store/decode.js';

/** The options that tell how to read Wannier90's files, with their flags. */
const READING_OPTIONS = {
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
    if (options[name as keyof typeof READING_OPTIONS] === undefined) continue;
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
  if (!files.hall) return assembleModel(await readFiles(files, options), options);
  checkStandsAlone(files.hall.name, files, options);
  return readModelFile(files.hall, options);
}
