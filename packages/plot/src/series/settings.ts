// The settings that decide a result. Its document holds them, and its CSV and SVG get them from there.
import type { Note } from '@hall/core';

/** How a result was asked for. */
export interface Input {
  /** Without the flags that only say where and on what machine. */
  readonly command: string;
  /** Of hall. */
  readonly version: string;
  /** The names of the files that were read. */
  readonly files: readonly string[];
}

export interface ResultDocument {
  readonly schema?: string;
  readonly settings?: object;
  readonly convergence?: object;
  /** Documents hold their Fermi levels beside the settings, as a list or as one quantity. */
  readonly fermi?: unknown;
  readonly fermiEnergy?: unknown;
  /** Of a sweep or a study. */
  readonly runs?: unknown;
  readonly notes: readonly Note[];
}

/** These settings change a result only in its rounding. */
const MACHINE = ['backend', 'lanes', 'lapack', 'threads'];

/** The notes that stand for a chosen approximation. */
const APPROXIMATIONS: Record<string, string | undefined> = {
  'no-anomalous-position': 'no anomalous position',
  'on-site-orbital-moment': 'on-site L',
  'sphere-orbital-moment': 'L in atomic spheres',
  'on-site-spin': 'on-site S',
  'spin-trusted': 'a doubtful S',
  'orbital-trusted': 'a doubtful L',
  'qiao-spin-current': "Qiao's spin current",
  'complete-orbital-current': 'the orbital current over all states',
  'interband-only': 'interband only',
  symmetrized: 'symmetrised',
  'partial-spin-orbit': 'spin-orbit coupling on some elements only',
  'no-spin-orbit': 'no spin-orbit coupling',
  nonmagnetic: 'held nonmagnetic',
  'one-projector': 'L from one-projector potentials',
  'soft-moments': 'free sizes of the moments',
  'functional-differs': 'potentials of another functional',
};

/** A longer list is given by its ends. */
const LONGEST_LIST = 12;

export const approximationsOf = ({ notes }: Pick<ResultDocument, 'notes'>): string[] => [
  ...new Set(notes.flatMap(({ code }) => APPROXIMATIONS[code] ?? [])),
];

/** For the heading of a result. Undefined where there are none. */
export function approximationsLine(document: Pick<ResultDocument, 'notes'>): string | undefined {
  const names = approximationsOf(document);
  return names.length > 0 ? `Approximations: ${names.join(', ')}` : undefined;
}

function textOf(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(10)));
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    const texts = value.map(textOf);
    const isLong = texts.length > LONGEST_LIST;
    return `(${isLong ? `${texts.length} values from ${texts[0]} to ${texts.at(-1)}` : texts.join(' ')})`;
  }
  if ('unit' in value && 'value' in value) return `${textOf(value.value)} ${value.unit}`;
  return `(${pairsOf(value).join(' ')})`;
}

export const pairsOf = (fields: object): string[] =>
  Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${textOf(value)}`));

/** Each as `name=value`. */
export function decidingSettings(document: ResultDocument): string[] {
  const { convergence, fermi, fermiEnergy } = document;
  const { input, ...settings } = (document.settings ?? {}) as { input?: Input };
  return pairsOf({
    command: input?.command,
    ...Object.fromEntries(Object.entries(settings).filter(([name]) => !MACHINE.includes(name))),
    ...((Array.isArray(fermi) || fermiEnergy !== undefined) && {
      fermi: fermiEnergy ?? { unit: 'eV', value: fermi },
    }),
    ...(convergence && 'tolerance' in convergence && { tolerance: convergence.tolerance }),
    approximations: approximationsOf(document).join(' + ') || undefined,
    files: input?.files.length ? input.files : undefined,
    version: input?.version,
  });
}
