// The files from which other programs start a candidate.
import { InputError } from '@hall/core';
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
): Record<string, string> {
  const digits = String(candidates.at(-1)?.number).length;
  const isMagnetic = new Set(magneticAtoms);
  const files = candidates.flatMap(({ number, name, moments }) => {
    const stem = `${String(number).padStart(digits, '0')} ${name}`.replace(/[^\w+-]+/g, '_').slice(0, 60);
    const targets = { moments: moments.map((moment, atom) => (isMagnetic.has(atom) ? moment : null)) };
    const filesOf = (format: Format): StructureFile[] =>
      format === 'targets'
        ? [{ ending: '.targets.json', text: `${JSON.stringify(targets)}\n` }]
        : encodeStructure({ ...cell, name, moments }, format);
    return formats.flatMap(filesOf).map(({ ending, text }) => [stem + ending, text]);
  });
  return Object.fromEntries(files);
}
