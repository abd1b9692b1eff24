import { InputError } from '@hall/core';
import { checkNames, info } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import { parseAnharmonicModel, type AnharmonicFileOptions } from '../alamode/parse.js';
import type { AnharmonicModel } from '../scph/quartic.js';
import { filesOf } from './files-beside.js';

export interface ReadAnharmonicOptions extends AnharmonicFileOptions {
  /** The path of the Born charges, or false for none. By default `BORN` beside the file, if it is there. */
  readonly born?: string | false;
}

/** The harmonic model and the quartic constants in ALAMODE's XML, packed or not. */
export async function readAnharmonicModel(
  path: string,
  options: ReadAnharmonicOptions = {},
): Promise<AnharmonicModel> {
  checkNames(options, ['born', 'masses', 'signal']);
  const files = await filesOf(path, options.signal);
  const xml = files.find(({ format }) => format === 'alamode')?.path;
  if (xml === undefined) {
    throw new InputError(
      'there are no quartic force constants, which self-consistent phonons need',
      'Give the XML file of an ALAMODE fit with NORDER = 3.',
      { file: path },
    );
  }
  const beside = files.find(({ format }) => format === 'BORN')?.path;
  const { born = beside, ...rest } = options;
  const { harmonic, quartic } = await parseAnharmonicModel(
    [xml, ...(born ? [born] : [])].map(fileSource),
    rest,
  );
  const found = born && options.born === undefined;
  const notes = found ? [info('born-found', 'The Born charges are those of BORN, beside the file.')] : [];
  return { harmonic: { ...harmonic, notes: [...harmonic.notes, ...notes] }, quartic };
}
