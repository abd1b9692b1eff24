import { type GridFunctions, InputError } from '@hall/core';
import { unpackedName } from '@hall/core/formats';
import { availableMemory, fileSource } from '@hall/core/node';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { classify } from '../files/kinds.js';
import type { FunctionOptions } from '../functions/grid-functions.js';
import { wannierFunctions } from '../functions/wannier-functions.js';
import { findSeed } from './find-files.js';

/** The Wannier functions of the seed that `path` names, from its `.chk` file and the UNK files beside it. */
export async function readWannierFunctions(
  path: string,
  options: FunctionOptions = {},
): Promise<GridFunctions> {
  const { files } = await findSeed(path, { checkpoint: true });
  const chk = files.find((file) => classify(basename(file))?.kind === 'chk');
  if (!chk)
    throw new InputError('there is no .chk file', 'Name a Wannier90 run that has one.', { file: path });
  const folder = dirname(chk);
  const all = (await readdir(folder)).sort();
  // One file for each k-point. A plain one is sorted before its packed twins.
  const names = all
    .filter((name) => /^UNK\d{5}\.1$/.test(unpackedName(name)))
    .filter((name, at, unk) => at === 0 || unpackedName(name) !== unpackedName(unk[at - 1]));
  if (names.length === 0) {
    throw new InputError(
      all.some((name) => /^UNK\d{5}\.NC/.test(name))
        ? 'its UNK files are of spinors'
        : 'there are no UNK files beside it',
      'Run pw2wannier90 with write_unk = .true. on a calculation without spin.',
      { file: chk },
    );
  }
  const sources = names.map((name) => fileSource(join(folder, name)));
  return wannierFunctions(fileSource(chk), sources, { memoryLimit: availableMemory(), ...options });
}
