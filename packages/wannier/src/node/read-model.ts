import { fileURLToPath } from 'node:url';
import { type BlochModel, InputError } from '@hall/core';
import { availableMemory, fileSource } from '@hall/core/node';
import { classify, isDftFile } from '../files/kinds.js';
import { type ParseOptions, wantsCheckpoint } from '../options.js';
import { parseRun, parseSeed } from '../parse-model.js';
import { modelBesideInputs } from '../wanniertools/beside.js';
import type { Run } from '../wanniertools/run.js';
import { channelFolderOf } from './channel-folder.js';
import { findModel } from './find-model.js';
import { throughCache } from './model-cache.js';

export interface ReadOptions extends Omit<ParseOptions, 'spinMatrices' | 'orbitalMatrices'> {
  /** The path of a file with S in units of ħ, in the layout of `_r.dat`. */
  readonly spinMatrices?: string;
  /** The path of a file with L in units of ħ, in the layout of `_r.dat`. */
  readonly orbitalMatrices?: string;
}

/**
 * Reads the model that `path` names: a seed, any one of its files, a folder with one seed, a `.hall` or `.json` file,
 * or WannierTools' input, its Hamiltonian or its folder.
 */
export async function readModel(path: string, options: ReadOptions = {}): Promise<BlochModel> {
  const { spinMatrices, orbitalMatrices, memoryLimit = availableMemory() } = options;
  const { files, otherSeeds, namesText, run, beside } = await findModel(path, { ...options, memoryLimit });
  const choice = namesText && !wantsCheckpoint(options) ? { ...options, checkpoint: false } : options;
  const sources = files.map(fileSource);
  const main = files.find((file) => ['tb', 'hr', 'chk'].includes(classify(file)?.kind ?? ''));
  const neighbourhood = { otherSeeds, folder: await channelFolderOf(run?.file.name ?? main ?? files[0]) };
  const settings = {
    ...choice,
    memoryLimit,
    spinMatrices: spinMatrices === undefined ? undefined : fileSource(spinMatrices),
    orbitalMatrices: orbitalMatrices === undefined ? undefined : fileSource(orbitalMatrices),
  };
  const wannierTools = (chosen: Run): Promise<BlochModel> => {
    const dftFiles = sources.filter(({ name }) => isDftFile(name) && !chosen.inputFiles.includes(name));
    return parseRun(chosen, dftFiles, settings, neighbourhood);
  };
  if (run) return wannierTools(run);
  const read = () => parseSeed(sources, settings, neighbourhood);
  const isQuick = choice.checkpoint === false || !files.some((file) => classify(file)?.kind === 'chk');
  const inputs = [...files, ...[spinMatrices, orbitalMatrices].filter((file) => file !== undefined)];
  const key = { ...choice, memoryLimit: undefined, signal: undefined, neighbourhood };
  const wannier90 = () => (isQuick ? read() : throughCache(inputs, key, settings, read));
  return modelBesideInputs(sources, beside ?? [], { wannier90, wannierTools });
}

export const BUNDLED_MODELS = ['Pt', 'Cu', 'Fe'] as const;

export type BundledModelName = (typeof BUNDLED_MODELS)[number];

/** A first-principles model that comes with the package. */
export async function bundledModel(name: BundledModelName): Promise<BlochModel> {
  if (!BUNDLED_MODELS.includes(name)) {
    throw new InputError(`no bundled model is called "${name}"`, `Choose from ${BUNDLED_MODELS.join(', ')}.`);
  }
  return { ...(await readModel(fileURLToPath(new URL(`../../models/${name}.hall`, import.meta.url)))), name };
}
