import { baseName, type BlochModel, InputError, type Source } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { readFiles } from './assemble/read-files.js';
import { withStructureBeside } from './assemble/structure-beside.js';
import { jsonModel } from './build/json-model.js';
import { checkpointModel } from './checkpoint/checkpoint-model.js';
import { readBack } from './export/read-back.js';
import { type Neighbourhood, readSurroundings, type SeedOptions } from './files/dft-run.js';
import { CHECKPOINT_KINDS, classify, isDftFile, isJsonFile, sortSources } from './files/kinds.js';
import { readWin } from './files/win.js';
import { READ_LIMITS } from './memory.js';
import { checkOptions, PARSE_OPTIONS, type ParseOptions, wantsCheckpoint } from './options.js';
import { richestModel } from './richest-model.js';
import { readModelFile } from './store/decode.js';
import { holdWannier90Model, modelBesideInputs } from './wanniertools/beside.js';
import { seedOf, wannierToolsModel } from './wanniertools/model.js';
import { chooseRun, hamiltonianOf, type Run } from './wanniertools/run.js';
import { inputsAmong } from './wanniertools/syntax.js';

/** The options that a JSON model can take: the electrons per state, and a spin order that it has anyway. */
const JSON_OPTIONS: readonly string[] = ['spinDegeneracy', 'spinOrder'];

/** Ignoring another file or an option would pass off the stored model as the one that was asked for. */
function checkStandsAlone(
  file: string,
  files: readonly Source[],
  options: ParseOptions,
  allowed: readonly string[] = [],
): void {
  const other = files.find(({ name }) => name !== file);
  if (other) throw new InputError('the file holds a whole model', `Leave out ${other.name}.`, { file });
  for (const [name, value] of Object.entries(optionsFor(PARSE_OPTIONS, options))) {
    if (name in READ_LIMITS.shape || value === false || allowed.includes(name)) continue;
    throw new InputError(
      `\`${name}\` cannot change a finished model`,
      'Drop it, or read the Wannier90 files instead.',
      { file },
    );
  }
}

export async function parseSeed(
  sources: readonly Source[],
  given: ParseOptions,
  neighbourhood: Neighbourhood = {},
): Promise<BlochModel> {
  checkOptions(given);
  const own = sources.filter(({ name }) => !isDftFile(name));
  const json = own.find(({ name }) => isJsonFile(name));
  if (json) {
    checkStandsAlone(json.name, own, given, JSON_OPTIONS);
    return jsonModel(json, given);
  }
  const files = sortSources(own);
  if (files.hall) {
    checkStandsAlone(files.hall.name, Object.values(files), given);
    return readModelFile(files.hall, given);
  }
  const seed = classify(baseName((files.tb ?? files.hr ?? files.chk)?.name ?? ''))?.seed ?? '';
  const dftFiles = sources.filter(({ name }) => isDftFile(name));
  const options: SeedOptions = {
    ...given,
    surroundings: await readSurroundings(dftFiles, seed, neighbourhood),
  };
  const onlyCheckpoint = !files.tb && !files.hr && CHECKPOINT_KINDS.some((kind) => files[kind]);
  if (onlyCheckpoint && options.checkpoint === false) {
    throw new InputError(
      '`checkpoint: false` asks for a _tb.dat or _hr.dat file',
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
  const contents = await readFiles(files, win, options);
  return richestModel(files, ...(await withStructureBeside(contents, options, dftFiles, files.centres)));
}

export async function parseRun(
  run: Run,
  dftFiles: readonly Source[],
  options: ParseOptions,
  neighbourhood: Neighbourhood = {},
): Promise<BlochModel> {
  checkOptions(options);
  const surroundings = await readSurroundings(dftFiles, seedOf(run.input), neighbourhood);
  const overlap = run.overlap && hamiltonianOf(run.overlap, options);
  return wannierToolsModel(run.input, hamiltonianOf(run, options), overlap, { ...options, surroundings });
}

/**
 * A model from Wannier90's files, or from one `.hall` or `.json` file. The end of each name tells its kind.
 * An input of WannierTools is known by its content, and may come with all the files of its folder.
 */
export async function parseModel(sources: Iterable<Source>, options: ParseOptions = {}): Promise<BlochModel> {
  const all = [...sources];
  const inputs = await inputsAmong(all);
  if (inputs.length === 0) return parseSeed(all, options);
  const dftFiles = all.filter((source) => isDftFile(source.name) && !inputs.includes(source));
  const seedFiles = all.filter(({ name }) => classify(name));
  if (!(await holdWannier90Model(seedFiles))) {
    const isNamed = seedFiles.some(({ name }) => classify(name)?.kind === 'hall');
    const run = await chooseRun(inputs, { ...options, filesFor: () => all, isNamed });
    if (run) return parseRun(run, dftFiles, options);
  }
  return modelBesideInputs(seedFiles, inputs, {
    wannier90: () => parseSeed([...seedFiles, ...dftFiles], options),
    wannierTools: (run) => parseRun(run, dftFiles, options),
  });
}
