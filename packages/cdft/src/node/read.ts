// Inputs and pseudopotentials from files.
import { checkNames, InputError } from '@hall/core';
import { quoted, storedNames } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseDftInput } from '../input/pw.js';
import type { Pseudopotential } from '../pseudo/types.js';
import { parseUpf } from '../pseudo/upf.js';
import type { DftSystem } from '../types.js';

/** Two-atom bcc Fe, as an input of pw.x. */
export const EXAMPLE_INPUT = fileURLToPath(new URL('../../models/Fe.in', import.meta.url));

export const readUpf = (path: string): Promise<Pseudopotential> => parseUpf(fileSource(path));

/**
 * Pseudopotentials are looked for in `pseudoFolder`; in pseudo_dir, from the input's folder and from the present
 * one; beside the input; and in ESPRESSO_PSEUDO. They may be packed.
 */
export function readDftInput(
  path: string,
  options: { readonly pseudoFolder?: string } = {},
): Promise<DftSystem> {
  checkNames(options, ['pseudoFolder']);
  return parseDftInput(fileSource(path), (name, { folder, place }) => {
    const named = [
      options.pseudoFolder,
      folder && resolve(dirname(path), folder),
      folder,
      dirname(path),
      process.env.ESPRESSO_PSEUDO,
    ];
    const folders = [...new Set(named.flatMap((each) => (each ? [resolve(each)] : [])))];
    const found = folders
      .flatMap((each) => storedNames(resolve(each, name)))
      .find((file) => existsSync(file));
    if (found) return fileSource(found);
    throw new InputError(
      `${quoted(name)} is not in ${folders.join(' or ')}`,
      'Put it beside the input, or correct pseudo_dir.',
      place,
    );
  });
}
