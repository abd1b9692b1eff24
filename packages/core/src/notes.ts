import type { Note } from './result.js';

const noteOfLevel =
  (level: Note['level']) =>
  (code: string, message: string, concerns?: readonly string[]): Note => ({
    code,
    level,
    message,
    ...(concerns && { concerns }),
  });

export const info = noteOfLevel('info');
export const warning = noteOfLevel('warning');

/** The code of the note that marks a model made from overlapping orbitals, whose position matrix is unknown. */
export const ORTHOGONALISED = 'orthogonalised';

/** One note for each code: the last, at the place of the first. */
export const onePerCode = (notes: readonly Note[]): Note[] => [
  ...new Map(notes.map((note) => [note.code, note])).values(),
];

/** The last part of a path. Notes travel with a model, so they hold no folders. */
export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');

/** Drops the fields that are undefined, so that a model is the same after a trip through JSON. */
export function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** Those of `names` that have a value, so that the defaults of the next function hold for the rest. */
export function given<Options extends object, Name extends keyof Options>(
  options: Options,
  names: readonly Name[],
): Pick<Options, Name> {
  const entries = names.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  return Object.fromEntries(entries);
}
