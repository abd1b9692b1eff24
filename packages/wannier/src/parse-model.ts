import { type BlochModel, InputError, type Source } from '@hall/core';
import { baseName } from '@hall/core/internal';
import { readFiles } from './assemble/read-files.js';
import { checkpointModel } from './checkpoint/checkpoint-model.js';
import { readBack } from './export/read-back.js';
import { readSurroundings } from './files/dft-run.js';
import { CHECKPOINT_KINDS, classify, isDftFile, type ModelFiles, sortSources } from './files/kinds.js';
import { readWin } from './files/win.js';
import { checkOptions, type ParseOptions, type SeedOptions, wantsCheckpoint } from './options.js';
import { richestModel } from './richest-model.js';
import { readModelFile } from './store/decode.js';

/** The options that tell how to read Wannier90's files, with their flags. */
const READING_OPTIONS = {
  checkpoint: ' (--checkpoint)',
  positionFormula: ' (--position-formula)',
  spinOrder: ' (--spin-order)',
  spinDegeneracy: ' (--spin-degeneracy)',
  spinAxis: ' (--spin-axis)',
  trust: ' (--trust)',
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

export async function parseSeed(
  sources: readonly Source[],
  given: ParseOptions,
  otherSeeds: readonly string[],
): Promise<BlochModel> {
  checkOptions(given);
  const files = sortSources(sources.filter(({ name }) => !isDftFile(name)));
  if (files.hall) {
    checkStandsAlone(files.hall.name, files, given);
    return readModelFile(files.hall, given);
  }
  const seed = classify(baseName((files.tb ?? files.hr ?? files.chk)?.name ?? ''))?.seed ?? '';
  const dftFiles = sources.filter(({ name }) => isDftFile(name));
  const options: SeedOptions = { ...given, surroundings: await readSurroundings(dftFiles, seed, otherSeeds) };
  const onlyCheckpoint = !files.tb && !files.hr && CHECKPOINT_KINDS.some((kind) => files[kind]);
  if (onlyCheckpoint && options.checkpoint === false) {
    throw new InputError(
      'checkpoint: false (--no-checkpoint) asks for a _tb.dat or _hr.dat file',
      'Name that file, or drop the option.',
      { file: files.chk?.name },
    );
  }
  const hasOverlaps = files.chk && files.eig && files.mmn;
  // The position of the text files is Wannier90's transl-inv.
  const textSuffices =
    options.positionFormula === 'transl-inv' && !options.checkpoint && !hasOverlaps && (files.tb ?? files.r);
  if (onlyCheckpoint || (wantsCheckpoint(options) && !textSuffices)) return checkpointModel(files, options);
  const win = files.win && (await readWin(files.win, options));
  if (files.tb && win?.entries.keyword('hall_format')) return readBack(files, win, options);
  return richestModel(files, await readFiles(files, win, options), options);
}

/** A model from Wannier90's files or from one `.hall` file. The end of each name tells its kind. */
export function parseModel(sources: Iterable<Source>, options: ParseOptions = {}): Promise<BlochModel> {
  return parseSeed([...sources], options, []);
}
