// How a result was asked for goes into its document, and from there into its CSV.
import { printable } from '@hall/core';
import { decidingSettings, type Input, type ResultDocument } from '@hall/plot/series';
import { ascii } from './text.js';

/** For a POSIX shell. */
const quoted = (word: string): string =>
  /^[\w.,:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** A flag is its name with its text, or alone. Flags are sorted, so that equal requests give equal lines. */
export const commandLine = (words: readonly string[], flags: readonly (readonly string[])[]): string =>
  ['hall', ...words, ...flags.toSorted(([a], [b]) => a.localeCompare(b, 'en')).flat()].map(quoted).join(' ');

/** Those on which all runs agree. The others are what the document's rows vary. */
function sharedSettings(runs: unknown): object {
  const all = (Array.isArray(runs) ? runs.flat() : []).map(
    (run): Record<string, unknown> => run?.settings ?? {},
  );
  const isShared = ([name, value]: [string, unknown]) =>
    all.every((settings) => JSON.stringify(settings[name]) === JSON.stringify(value));
  return Object.fromEntries(Object.entries(all[0] ?? {}).filter(isShared));
}

export const withInput = <Document extends ResultDocument>(document: Document, input: Input): Document => ({
  ...document,
  settings: { ...sharedSettings(document.runs), ...document.settings, input },
});

/**
 * Adds a last column, whose header holds the settings and the notes. Comment lines, columns of text and empty
 * cells would each stop some readers, so its cells are 0 and its header needs no quotes.
 */
export function stampedCsv(csv: string, document: ResultDocument): string {
  const notes = document.notes.map(({ level, code, message }) => `${level} ${code}=${message}`);
  const entries = [...decidingSettings(document), ...notes].map((entry) =>
    ascii(printable(entry)).replace(/[,;"#\s]+/g, ' '),
  );
  const end = csv.indexOf('\n');
  return `${csv.slice(0, end)},settings: ${entries.join('; ')}\n${csv.slice(end + 1).replaceAll('\n', ',0\n')}`;
}
