import { fileURLToPath } from 'node:url';
import { InputError, type Source } from '@hall/core';
import { baseName, checkNames, info, quoted } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import { exactModel } from '../files/assemble.js';
import { checkChoice, FILE_OPTIONS, SUM_RULES, type PhononFileOptions } from '../files/options.js';
import { parsePhononModel } from '../files/parse.js';
import { parseQ2r } from '../files/q2r.js';
import type { PhononModel } from '../model.js';
import { filesOf } from './files-beside.js';

export interface ReadPhononOptions extends Omit<PhononFileOptions, 'born'> {
  /** A BORN file, in place of the one beside the other files; false to leave that one out. */
  readonly born?: string | Source | false;
  /** The path of ALAMODE's `scph_dfc2`, which is never taken from the folder unasked. */
  readonly correction?: string;
}

/** The model of a calculation, from any one of its files or from their folder. */
export async function readPhononModel(path: string, options: ReadPhononOptions = {}): Promise<PhononModel> {
  checkNames(options, [...FILE_OPTIONS, 'correction']);
  const { born, correction, ...rest } = options;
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
      'Use nac: none (--nac none) to leave out their LO-TO term.',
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
  checkNames(options, ['masses', 'sumRule', 'signal']);
  const { sumRule = 'crystal' } = options;
  checkChoice('sumRule', sumRule, SUM_RULES);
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
