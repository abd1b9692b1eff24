import { info, InputError } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { ANHARMONIC_FILE_OPTIONS, parseAnharmonicModel } from '../alamode/parse.js';
import type { AnharmonicModel } from '../scph/quartic.js';
import { filesOf } from './files-beside.js';

const READ_ANHARMONIC_OPTIONS = ANHARMONIC_FILE_OPTIONS.extend({
  born: option.any<string | false>(
    'the path of the Born charges, or false for none (default: BORN beside the file)',
  ),
});

export type ReadAnharmonicOptions = z.input<typeof READ_ANHARMONIC_OPTIONS>;

/** The harmonic model and the quartic constants in ALAMODE's XML, packed or not. */
export async function readAnharmonicModel(
  path: string,
  options: ReadAnharmonicOptions = {},
): Promise<AnharmonicModel> {
  parseOptions(READ_ANHARMONIC_OPTIONS, options);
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
