// Tells the format of a file from its first lines, or else from its name.
import {
  baseName,
  InputError,
  parseFortranNumber,
  readText,
  type Source,
  streamBytes,
  type TextReader,
} from '@hall/core';
import { isHdf5, unpackedName, withoutComment, wordsOf } from '@hall/core/formats';

export type Format =
  | 'phonopy'
  | 'POSCAR'
  | 'disp.yaml'
  | 'q2r'
  | 'alamode'
  | 'FORCE_SETS'
  | 'FORCE_CONSTANTS'
  | 'hdf5'
  | 'BORN'
  | 'scph_dfc2';

export interface KnownSource {
  readonly format: Format;
  readonly source: Source;
}

/** Whether files of this format give the crystal, which the others complete. */
export const isMain = (format?: Format): boolean =>
  format === 'phonopy' || format === 'q2r' || format === 'alamode';

/** Whether files of this format give phonopy's unit cell or supercell, in place of its yaml. */
export const isCell = (format?: Format): boolean => format === 'POSCAR' || format === 'disp.yaml';

/** The files that complete phonopy's yaml, in its order of preference. */
export const FORCE_FORMATS: readonly Format[] = ['FORCE_CONSTANTS', 'hdf5', 'FORCE_SETS'];

export const WHAT_IS_READ =
  "Give phonopy's yaml or POSCAR and SPOSCAR with its files, the text file of q2r.x, or ALAMODE's XML.";

const NAMES: readonly (readonly [RegExp, Format])[] = [
  [/^disp\.yaml$/i, 'disp.yaml'],
  [/\.ya?ml$/i, 'phonopy'],
  [/\.i?fc$/i, 'q2r'],
  [/\.xml$/i, 'alamode'],
  [/\.scph_dfc2$/i, 'scph_dfc2'],
  [/\.hdf5$/i, 'hdf5'],
  [/^FORCE_SETS/i, 'FORCE_SETS'],
  [/^FORCE_CONSTANTS/i, 'FORCE_CONSTANTS'],
  [/^BORN|\.born$/i, 'BORN'],
];

export const formatOfName = (path: string): Format | undefined =>
  NAMES.find(([pattern]) => pattern.test(unpackedName(baseName(path))))?.[1];

async function firstLines(reader: TextReader): Promise<string[]> {
  await reader.requireLine('its first line');
  const lines = [reader.rest()];
  while (lines.length < 4 && (await reader.nextLine())) lines.push(reader.rest());
  return lines.map((line) => line.slice(0, 1000));
}

/** How many numbers a line has, or 0 if it has anything else. */
function countOf(line: string): number {
  const words = wordsOf(withoutComment(line));
  return words.every((word) => parseFortranNumber(word) !== undefined) ? words.length : 0;
}

function formatOfContent(lines: readonly string[]): Format | undefined {
  const counts = lines.map(countOf).join(' ');
  if (lines.some((line) => line.includes('<Data>'))) return 'alamode';
  if (/^\d+\s+\d+(\s+|\s*-)\d+\s+\d+\.\d/.test(lines[0]) && !/^9 9/.test(counts)) return 'q2r';
  if (/^\d 9 9/.test(counts)) return 'BORN';
  if (/^(1 1 1 3|6 6 6 6)$/.test(counts)) return 'FORCE_SETS';
  if (/^(\d+ 1|[01] 3) 3 3$/.test(counts)) return 'POSCAR';
  if (/^natom:/.test(lines[0])) return 'disp.yaml';
  if (counts === '3 3 3 2') return 'scph_dfc2';
  if (counts === '3 3 3 3') return 'BORN';
  if (/^[12] 2 3 3$/.test(counts)) return 'FORCE_CONSTANTS';
  return lines.some((line) => /^(phonopy|physical_unit|supercell_matrix):/.test(line))
    ? 'phonopy'
    : undefined;
}

async function beginsAsHdf5(source: Source): Promise<boolean> {
  for await (const head of streamBytes(source)) return isHdf5(head);
  return false;
}

export async function identified(source: Source, signal?: AbortSignal): Promise<KnownSource> {
  const place = { file: source.name };
  if (formatOfName(source.name) === 'hdf5' || (await beginsAsHdf5(source))) return { format: 'hdf5', source };
  const lines = await readText(source, firstLines, { signal });
  if (lines.some((line) => /<Root>|<GEOMETRY_INFO>/.test(line))) {
    throw new InputError(
      "Quantum ESPRESSO's XML is not read",
      'Give ph.x and q2r.x a fildyn that does not end in .xml.',
      place,
    );
  }
  const format = formatOfContent(lines) ?? (lines[0].startsWith('<') ? undefined : formatOfName(source.name));
  if (format) return { format, source };
  throw new InputError('this is no known file of force constants', WHAT_IS_READ, place);
}
