import { InputError, type Source, withoutUndefined } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { parseAlamode } from '../alamode/parse.js';
import type { PhononModel } from '../model.js';
import { assembleModel } from './assemble.js';
import { FORCE_FORMATS, identified, isMain, type KnownSource, WHAT_IS_READ } from './formats.js';
import { PHONON_FILE_OPTIONS, type PhononFileOptions } from './options.js';
import { parsePhonopy } from './phonopy/index.js';
import { parseQ2r } from './q2r.js';

function mainOf(files: readonly KnownSource[]): KnownSource {
  const [main = files.find(({ format }) => format === 'POSCAR'), other] = files.filter(({ format }) =>
    isMain(format),
  );
  if (!main) throw new InputError('no file gives the crystal', WHAT_IS_READ, { file: files[0]?.source.name });
  if (other) {
    throw new InputError(
      `${main.source.name} and ${other.source.name} each give a crystal`,
      'Give one of them.',
    );
  }
  const companions = {
    phonopy: FORCE_FORMATS,
    POSCAR: [...FORCE_FORMATS, 'disp.yaml'],
    alamode: ['scph_dfc2'],
    q2r: [] as string[],
  };
  const allowed = [main.format, 'BORN', ...companions[main.format as keyof typeof companions]];
  const stray = files.find(({ format }) => !allowed.includes(format));
  if (stray)
    throw new InputError(`${stray.source.name} does not go with ${main.source.name}`, 'Leave it out.');
  return main;
}

function fromAlamode(
  files: readonly KnownSource[],
  file: string,
  options: PhononFileOptions,
): Promise<PhononModel> {
  const { born, sumRule, sheet, ...rest } = options;
  if (sheet) throw new InputError("sheet does not apply to ALAMODE's files", 'Leave it out.', { file });
  if (sumRule && sumRule !== 'simple') {
    throw new InputError(`ALAMODE's force constants always get the sum rule "simple"`, 'Leave out sumRule.', {
      file,
    });
  }
  const sources = files.filter(({ format }) => !born || format !== 'BORN').map(({ source }) => source);
  return parseAlamode(born ? [...sources, born] : sources, withoutUndefined(rest));
}

/** The model in the files of phonopy, of Quantum ESPRESSO's q2r.x or of ALAMODE, packed or not. */
export async function parsePhononModel(
  sources: Source | readonly Source[],
  options: PhononFileOptions = {},
): Promise<PhononModel> {
  parseOptions(PHONON_FILE_OPTIONS, options);
  const files: KnownSource[] = [];
  for (const source of [sources].flat()) files.push(await identified(source, options.signal));
  const { format, source } = mainOf(files);
  if (format === 'alamode') return fromAlamode(files, source.name, options);
  if (options.temperature !== undefined) {
    throw new InputError('harmonic force constants have no temperature', 'Leave it out.', {
      file: source.name,
    });
  }
  if (format !== 'q2r') return assembleModel(await parsePhonopy(files, options), options);
  const born = options.born ?? files.find((file) => file.format === 'BORN')?.source;
  return assembleModel(await parseQ2r(source, born, options.signal), options);
}
