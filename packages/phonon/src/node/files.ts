import { baseName, info, InputError, type Source } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { option, parseOptions } from '@hall/core/options';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { exactModel } from '../files/assemble.js';
import { PHONON_FILE_OPTIONS, type PhononFileOptions } from '../files/options.js';
import { parsePhononModel } from '../files/parse.js';
import { parseQ2r } from '../files/q2r.js';
import type { PhononModel } from '../model.js';
import { filesOf } from './files-beside.js';

export const READ_PHONON_OPTIONS = PHONON_FILE_OPTIONS.extend({
  born: option.any<string | Source | false>(
    'the file of the Born charges, or false for none (default: BORN beside the others)',
  ),
  correction: option.any<string>(
    "the path of ALAMODE's scph_dfc2, which is never taken from the folder unasked",
  ),
});

export type ReadPhononOptions = z.input<typeof READ_PHONON_OPTIONS>;

/** The model of a calculation, from any one of its files or from their folder. */
export async function readPhononModel(path: string, options: ReadPhononOptions = {}): Promise<PhononModel> {
  const { born, correction, ...rest } = parseOptions(READ_PHONON_OPTIONS, options);
  const paths = (await filesOf(path, options.signal))
    .filter(({ format }) => born === undefined || format !== 'BORN')
    .map((file) => file.path);
  const model = await parsePhononModel([...paths, ...(correction ? [correction] : [])].map(fileSource), {
    ...rest,
    born: typeof born === 'string' ? fileSource(born) : born || undefined,
  });
  if (born === false && model.born) {
    throw new InputError(
      'the Born charges are part of this file, and cannot be left out',
      'Use `nac: none` to leave out their LO-TO term.',
      { file: path },
    );
  }
  const beside = paths.filter((each) => each !== path).map(baseName);
  if (beside.length === 0) return model;
  return {
    ...model,
    notes: [info('files-found', `Found in the folder: ${beside.join(', ')}.`), ...model.notes],
  };
}

const BUNDLED = new Map([['NaCl', 'NaCl.fc.gz']]);

const EXAMPLE = info(
  'bundled-model',
  'This NaCl is an example from a small calculation. Its force constants missed the sum rule by 5%, and its transverse sound speed changes by 12% with the way in which that is imposed.',
);

/** A model that comes with hall: `NaCl`, harmonic, with its Born charges. */
export async function bundledPhononModel(
  name: string,
  options: Pick<PhononFileOptions, 'masses' | 'sumRule' | 'signal'> = {},
): Promise<PhononModel> {
  const { sumRule = 'crystal' } = parseOptions(
    PHONON_FILE_OPTIONS.pick({ masses: true, sumRule: true, signal: true }),
    options,
  );
  const file = BUNDLED.get(name);
  if (!file) {
    throw new InputError(
      `there is no bundled model ${quoted(String(name))}`,
      `Choose from ${[...BUNDLED.keys()].join(', ')}.`,
    );
  }
  const source = fileSource(fileURLToPath(new URL(`../../models/${file}`, import.meta.url)));
  const model = exactModel(await parseQ2r(source, undefined, options.signal), { ...options, sumRule });
  // The note on the example says the same in fewer numbers.
  const notes = model.notes.filter(({ code }) => code !== 'force-constants-changed');
  return { ...model, name, notes: [EXAMPLE, ...notes] };
}
