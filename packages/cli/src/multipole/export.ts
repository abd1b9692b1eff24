// The files from which other programs start a candidate.
import { InputError, type Note } from '@hall/core';
import { onePerCode } from '@hall/core/internal';
import { encodeStructure, type StructureFile, type StructureFormat } from '@hall/symmetry';
import type { NumberedCandidates } from './candidates-report.js';

const FORMATS = ['mcif', 'poscar', 'pw', 'targets'] as const;

type Format = StructureFormat | 'targets';

export function formatsOf(names: readonly string[] = FORMATS): Format[] {
  const unknown = names.find((name) => !FORMATS.some((format) => format === name));
  if (unknown !== undefined)
    throw new InputError(`there is no format "${unknown}"`, `Choose from ${FORMATS.join(', ')}.`);
  return names as Format[];
}

/** By name, as `07_T2_E1g_x.mcif`. Targets are in the order of the pw.x input, and leave free what is never magnetic. */
export function exportedFiles(
  { cell, candidates, magneticAtoms }: NumberedCandidates,
  formats: readonly Format[],
): { files: Record<string, string>; notes: Note[] } {
  const digits = String(candidates.at(-1)?.number).length;
  const isMagnetic = new Set(magneticAtoms);
  const files = candidates.flatMap(({ number, name, moments }) => {
    const stem = `${String(number).padStart(digits, '0')} ${name}`
      .replaceAll("'", 'p')
      .normalize('NFKC')
      .replace(/[^\w+-]+/g, '_')
      .slice(0, 60);
    const targets = { moments: moments.map((moment, atom) => (isMagnetic.has(atom) ? moment : null)) };
    const filesOf = (format: Format): StructureFile[] =>
      format === 'targets'
        ? [{ ending: '.targets.json', text: `${JSON.stringify(targets)}\n`, notes: [] }]
        : encodeStructure({ ...cell, name, moments }, format);
    return formats.flatMap(filesOf).map((file) => ({ ...file, path: stem + file.ending }));
  });
  return {
    files: Object.fromEntries(files.map(({ path, text }) => [path, text])),
    notes: onePerCode(files.flatMap(({ notes }) => notes)),
  };
}
