// Reading a checkpoint can take minutes, so its model is kept in the user's cache until a file, an option or hall changes.
import type { BlochModel } from '@hall/core';
import { declareRunFolder, fileSource, writeFileAtomically } from '@hall/core/node';
import { cacheFolder } from '@hall/linalg/node';
import { keyOf } from '@hall/runs/node';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unlessRefused } from '../assemble/provenance.js';
import type { ReadLimits } from '../memory.js';
import { CHECKPOINT_PASSED_OVER } from '../richest-model.js';
import { readModelFile } from '../store/decode.js';
import { encodeModel } from '../store/encode.js';

/** In bytes: smaller files are read at once, and the cache holds no more than its newest model beyond the most. */
const BYTES = { least: 2 ** 22, most: 2 ** 31 };

/** The time of the last change cannot be set back, as that of the last modification can. */
async function stampOf(path: string): Promise<{ stamp: string; size: number }> {
  const { size, mtimeMs, ctimeMs, ino } = await stat(path);
  return { stamp: JSON.stringify([resolve(path), size, mtimeMs, ctimeMs, ino]), size };
}

async function entryName(inputs: readonly string[], settings: object): Promise<string | undefined> {
  const files = await Promise.all(inputs.map(stampOf));
  if (files.reduce((sum, { size }) => sum + size, 0) < BYTES.least) return undefined;
  const code = fileURLToPath(new URL('..', import.meta.url));
  const modules = (await readdir(code, { recursive: true })).filter((name) => name.endsWith('.js')).sort();
  const stamps = [...files, ...(await Promise.all(modules.map((name) => stampOf(join(code, name)))))];
  return `${keyOf(stamps, inputs, settings)}.hall`;
}

async function store(folder: string, name: string, model: BlochModel): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFileAtomically(join(folder, name), await encodeModel(model));
  const names = (await readdir(folder)).filter((other) => /^[\da-f]+\.hall$/.test(other) && other !== name);
  const older = await Promise.all(
    names.map(async (other) => ({ other, status: await stat(join(folder, other)) })),
  );
  let bytes = (await stat(join(folder, name))).size;
  for (const { other, status } of older.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)) {
    if ((bytes += status.size) > BYTES.most) await rm(join(folder, other));
  }
}

/** A cache that cannot be read or written costs only time. */
export async function throughCache(
  inputs: readonly string[],
  settings: object,
  limits: ReadLimits,
  read: () => Promise<BlochModel>,
): Promise<BlochModel> {
  const name = await entryName(inputs, settings).catch(() => undefined);
  if (!name) return read();
  const folder = join(cacheFolder(), 'models');
  declareRunFolder(folder);
  const kept = await unlessRefused(readModelFile(fileSource(join(folder, name)), limits));
  if (kept) return kept;
  const model = await read();
  // The checkpoint may have been passed over for want of memory, which another machine has.
  if (!model.notes.some(({ code }) => code === CHECKPOINT_PASSED_OVER))
    await store(folder, name, model).catch(() => undefined);
  return model;
}
