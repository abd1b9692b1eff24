import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checkNames, info } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import { parseAnharmonicModel, type AnharmonicFileOptions } from '../alamode/parse.js';
import type { AnharmonicModel } from '../scph/quartic.js';

export interface ReadAnharmonicOptions extends AnharmonicFileOptions {
  /** The path of the Born charges, or false for none. By default `BORN` beside the file, if it is there. */
  readonly born?: string | false;
}

/** The harmonic model and the quartic constants in ALAMODE's XML, gzipped or not. */
export async function readAnharmonicModel(
  path: string,
  options: ReadAnharmonicOptions = {},
): Promise<AnharmonicModel> {
  checkNames(options, ['born', 'masses', 'signal']);
  const beside = ['BORN', 'BORN.gz'].map((name) => join(dirname(path), name)).find(existsSync);
  const { born = beside, ...rest } = options;
  const { harmonic, quartic } = await parseAnharmonicModel(
    [path, ...(born ? [born] : [])].map(fileSource),
    rest,
  );
  const found = born && options.born === undefined;
  const notes = found ? [info('born-found', 'The Born charges are those of BORN, beside the file.')] : [];
  return { harmonic: { ...harmonic, notes: [...harmonic.notes, ...notes] }, quartic };
}
