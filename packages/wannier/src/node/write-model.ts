import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { type BlochModel, InputError, type Note, streamBytes } from '@hall/core';
import { writeFilesAtomically } from '@hall/core/node';
import { type EncodedFiles, encodeTb } from '../export/encode-tb.js';
import { SUFFIXES } from '../files/kinds.js';
import { type EncodeOptions, encodeModel } from '../store/encode.js';
import { entriesIn } from './find-files.js';

export interface WriteOptions extends EncodeOptions {
  /** Replaces files that exist. Without it they are refused. */
  readonly overwrite?: boolean;
  /** Paths that are never replaced, under any name: the files that the model was read from. */
  readonly keep?: readonly string[];
}

export interface WrittenModel {
  readonly format: 'hall' | 'tb';
  readonly files: readonly { readonly path: string; readonly bytes: number }[];
  /** What the format cannot hold. */
  readonly notes: readonly Note[];
}

/** The same for every link to a file. Undefined where there is none. */
async function identityOf(path: string): Promise<string | undefined> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status && `${status.dev}:${status.ino}`;
}

async function checkTargets(paths: readonly string[], { overwrite, keep = [] }: WriteOptions): Promise<void> {
  const kept = await Promise.all(keep.map(identityOf));
  const identities = await Promise.all(paths.map(identityOf));
  const input = identities.findIndex((identity) => identity && kept.includes(identity));
  if (input >= 0) {
    throw new InputError('this is a file of the model that was read', 'Choose another name.', {
      file: paths[input],
    });
  }
  const existing = identities.findIndex(Boolean);
  if (existing >= 0 && !overwrite) {
    throw new InputError('the file exists', 'Choose another name, or set `overwrite`.', {
      file: paths[existing],
    });
  }
}

/** Other files of the seed would be read with the new ones, and those of a run must keep their .win file. */
async function checkSeedIsFree(seed: string, paths: readonly string[]): Promise<void> {
  const names = paths.map((path) => basename(path));
  const other = (await entriesIn(dirname(seed))).find(
    (entry) =>
      entry.seed === basename(seed) &&
      !names.includes(entry.name) &&
      !['hall', 'spin', 'orbital', 'positionError'].includes(entry.kind),
  );
  if (!other) return;
  throw new InputError(
    'the file belongs to another model of this seed name',
    'Choose another name or folder.',
    { file: join(dirname(seed), other.name) },
  );
}

/** The name of the `.win` file is only implied, so `overwrite` does not cover one that the user wrote. */
async function checkWinIsOwn(file: string): Promise<void> {
  const text = await readFile(file, 'utf8').catch(() => undefined);
  if (text === undefined || text.startsWith('! Written by hall')) return;
  throw new InputError(
    'hall did not write this file, and the one that goes with _tb.dat would replace it',
    'Choose another name or folder.',
    { file },
  );
}

async function encodeFor(
  path: string,
  model: BlochModel,
  { resolution, operations }: WriteOptions,
): Promise<EncodedFiles> {
  const place = { file: path };
  const named = (suffix: string): boolean =>
    basename(path).toLowerCase().endsWith(suffix) && /^[^.]/.test(basename(path).slice(0, -suffix.length));
  if (named(SUFFIXES.hall))
    return {
      files: [{ name: path, bytes: await encodeModel(model, { resolution, operations }) }],
      notes: [],
    };
  if (!named(SUFFIXES.tb)) {
    throw new InputError('the name does not tell the format', 'Write it as NAME.hall or NAME_tb.dat.', place);
  }
  if (resolution !== undefined) {
    throw new InputError('`resolution` applies to .hall files only', 'Drop it.', place);
  }
  return encodeTb(model, path.slice(0, -SUFFIXES.tb.length));
}

/** Writes `NAME.hall`, or `NAME_tb.dat` with its companions. No file is replaced until all are whole. */
export async function writeModel(
  path: string,
  model: BlochModel,
  options: WriteOptions = {},
): Promise<WrittenModel> {
  const { files, notes } = await encodeFor(path, model, options);
  const format = files.length === 1 ? 'hall' : 'tb';
  const paths = files.map(({ name }) => name);
  await checkTargets(paths, options);
  if (format === 'tb') {
    const seed = path.slice(0, -SUFFIXES.tb.length);
    await checkSeedIsFree(seed, paths);
    await checkWinIsOwn(seed + SUFFIXES.win);
  }
  await writeFilesAtomically(files.map((file) => [file.name, streamBytes(file)]));
  const written = await Promise.all(paths.map(async (path) => ({ path, bytes: (await stat(path)).size })));
  return { format, files: written, notes };
}
