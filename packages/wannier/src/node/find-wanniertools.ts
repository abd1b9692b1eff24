// Finds a run of WannierTools from whatever the user names: its input, its Hamiltonian, the archive or the folder.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Source } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { classify } from '../files/kinds.js';
import type { ReadLimits } from '../memory.js';
import { holdWannier90Model } from '../wanniertools/beside.js';
import type { Naming } from '../wanniertools/input.js';
import { seedOf } from '../wanniertools/model.js';
import { chooseRun, type Location, type Run } from '../wanniertools/run.js';
import { inputsAmong, isWannierToolsInput } from '../wanniertools/syntax.js';
import { namesIn } from './find-files.js';

/** A file that is only looked at. Unlike one from `fileSource` it is no input of the command, and may be its output. */
const glimpse = (path: string): Source => ({
  name: path,
  async *stream() {
    try {
      yield* createReadStream(path);
    } catch {
      throw new InputError('the file cannot be read', 'Check its permissions.', { file: path });
    }
  },
});

/** Folders and pipes are left out. */
async function filesIn(folder: string): Promise<Source[]> {
  const paths = (await namesIn(folder)).map((name) => join(folder, name));
  const statuses = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => statuses[index]?.isFile()).map(glimpse);
}

const folderOfHamiltonian = ({ file, hrFile }: Naming): string =>
  isAbsolute(hrFile) ? dirname(hrFile) : join(dirname(file), dirname(hrFile));

export interface Found {
  readonly run?: Run;
  /** The inputs beside a model that Wannier90's own files give. */
  readonly beside?: readonly Source[];
}

async function search(path: string, limits: ReadLimits): Promise<Found> {
  const status = await stat(path).catch(() => undefined);
  const [name, named] = [basename(path), classify(basename(path))];
  const near = (input: Naming): Promise<Source[]> => filesIn(folderOfHamiltonian(input));
  if (status?.isFile() && !named && (await isWannierToolsInput(glimpse(path))))
    return { run: await chooseRun([glimpse(path)], { ...limits, filesFor: near }) };
  if (named && named.kind !== 'hr') return {};

  const around = await filesIn(dirname(path)).catch(() => []);
  const ofSeed = around.filter((file) => classify(basename(file.name))?.seed === (named?.seed ?? name));
  const isSeed = !/[\\/]$/.test(path) && (await holdWannier90Model(ofSeed));
  const isFolder = status?.isDirectory() && !isSeed;
  const files = isFolder ? await filesIn(path) : around;
  if (isSeed || (isFolder && (await holdWannier90Model(files))))
    return { beside: await inputsAmong(files.filter((file) => basename(file.name).includes('wt.in'))) };

  const inputs = await inputsAmong(files);
  if (isFolder) {
    // A folder whose input lacks its Hamiltonian may still hold a converted model.
    const isNamed = files.some((file) => classify(file.name)?.kind === 'hall');
    return { run: await chooseRun(inputs, { ...limits, filesFor: near, folder: path, isNamed }) };
  }
  const filesFor = async (input: Naming): Promise<Source[]> => {
    if (resolve(folderOfHamiltonian(input)) !== resolve(dirname(path))) return [];
    if (status) return [glimpse(path)];
    return [basename(input.hrFile), seedOf(input)].includes(name) ? files : [];
  };
  return {
    run: await chooseRun(inputs, { ...limits, filesFor, filesForOverlap: near, folder: path, isNamed: true }),
  };
}

const opened = <Where extends Location>(location: Where): Where => ({
  ...location,
  file: fileSource(location.file.name),
});

export async function findWannierTools(path: string, limits: ReadLimits): Promise<Found> {
  const { run, beside } = await search(path, limits);
  return {
    run: run && { ...opened(run), overlap: run.overlap && opened(run.overlap) },
    beside: beside?.map(({ name }) => fileSource(name)),
  };
}
