// The files of the model that a path names, whichever program they are of.
import { basename, dirname } from 'node:path';
import { isJsonFile } from '../files/kinds.js';
import type { ReadLimits } from '../memory.js';
import { seedOf } from '../wanniertools/model.js';
import { type Choice, dftFiles, entriesIn, findSeed, type SeedFiles, seedsWith } from './find-files.js';
import { findWannierTools, type Found } from './find-wanniertools.js';

export async function findModel(path: string, options: Choice & ReadLimits): Promise<SeedFiles & Found> {
  if (isJsonFile(basename(path))) return { files: [path], otherSeeds: [], namesText: false };
  const { run, beside } = await findWannierTools(path, options);
  if (!run) return { ...(await findSeed(path, options)), beside };
  const [folder, seed] = [dirname(run.file.name), seedOf(run.input)];
  return {
    run,
    files: [
      ...new Set([
        ...run.inputFiles,
        run.file.name,
        (run.overlap ?? run).file.name,
        ...(await dftFiles(folder, seed)),
      ]),
    ],
    otherSeeds: seedsWith(await entriesIn(folder), ['tb', 'hr', 'chk', 'win']).filter(
      (other) => other !== seed,
    ),
    namesText: false,
  };
}

/** The paths that `readModel` takes its files from, for the same path and options. */
export async function findModelFiles(path: string, options: Choice = {}): Promise<string[]> {
  return (await findModel(path, options)).files;
}
