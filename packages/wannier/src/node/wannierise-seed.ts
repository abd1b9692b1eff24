import { InputError } from '@hall/core';
import { storedNames, unpackedName } from '@hall/core/formats';
import { availableMemory, fileSource } from '@hall/core/node';
import { loadBackend } from '@hall/linalg/node';
import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { type FileOptions, wannieriseAmong } from '../construct/from-files.js';
import type { Wannierised } from '../construct/types.js';
import { channelFolderOf } from './channel-folder.js';
import { dftFiles } from './find-files.js';

const KINDS = ['win', 'amn', 'mmn', 'eig', 'spn'];

/** `wannieriseFiles` on a seed name or any one of its files, with the native kernels where they can be had. */
export async function wannieriseSeed(path: string, options: FileOptions = {}): Promise<Wannierised> {
  const seed = unpackedName(path).replace(new RegExp(`\\.(${KINDS.join('|')})$`, 'i'), '');
  const files = KINDS.flatMap((kind) => storedNames(`${seed}.${kind}`).find(existsSync) ?? []);
  if (files.length === 0)
    throw new InputError('there is no such seed', 'Name its .win, .amn, .mmn or .eig file.', { file: path });
  const beside = await dftFiles(dirname(seed), basename(seed));
  return wannieriseAmong(
    [...files, ...beside].map(fileSource),
    { memoryLimit: availableMemory(), ...options, backend: options.backend ?? loadBackend() },
    { folder: await channelFolderOf(files[0]) },
  );
}
