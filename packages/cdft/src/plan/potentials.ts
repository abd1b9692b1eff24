// A pseudopotential with the cutoff that its makers suggest.
import { elementOf, InputError, parseFortranNumber, RYDBERG, type Source } from '@hall/core';
import { type Line, readLines, RESTORE_FILE } from '@hall/core/formats';
import type { Pseudopotential } from '../pseudo/types.js';
import { upfOfLines } from '../pseudo/upf.js';

export interface Cutoff {
  /** In eV. */
  readonly value: number;
  /** The hints of a table, the header of the file, hall's own test, or the caller. */
  readonly source: 'table' | 'file' | 'test' | 'given';
}

export interface ElementPotential {
  readonly pseudo: Pseudopotential;
  /** Of its UPF file, unpacked, for pw.x. */
  readonly text: string;
  readonly cutoff?: Cutoff;
}

/** By element. */
export type ElementPotentials = Readonly<Record<string, ElementPotential>>;

/** By element: the valence of the table's potential, and its cutoff in eV. */
export type CutoffHints = ReadonlyMap<string, { readonly valence: number; readonly cutoff: number }>;

/** In eV. Outside it a suggestion is a placeholder, or is in another unit. */
const isCredible = (cutoff: number): boolean => cutoff >= 5 * RYDBERG && cutoff <= 1000 * RYDBERG;

interface Index {
  readonly pseudos_metadata?: Record<
    string,
    { Z_val?: unknown; hints?: { normal?: { ecut?: unknown } } } | null
  >;
}

/** The `normal` hints, in Hartree, of a `.djson` file, which is the index of one of PseudoDojo's tables. */
export async function parseCutoffHints(source: Source): Promise<CutoffHints> {
  const text = (await readLines(source)).map((line) => line.text).join('\n');
  const refusal = (problem: string) =>
    new InputError(problem, `${RESTORE_FILE} Without it, hall finds the cutoff by a test.`, {
      file: source.name,
    });
  let entries: Index['pseudos_metadata'];
  try {
    // Python writes NaN where JSON has null.
    entries = (JSON.parse(text.replace(/\bNaN\b/g, 'null')) as Index | null)?.pseudos_metadata;
  } catch {
    throw refusal('the index of the table is not JSON');
  }
  if (!entries || typeof entries !== 'object')
    throw refusal('the index of the table has no pseudos_metadata');
  return new Map(
    Object.entries(entries).flatMap(([element, entry]) => {
      const [valence, hartrees] = [entry?.Z_val, entry?.hints?.normal?.ecut];
      return typeof valence === 'number' && typeof hartrees === 'number' && isCredible(2 * RYDBERG * hartrees)
        ? [[element, { valence, cutoff: 2 * RYDBERG * hartrees }] as const]
        : [];
    }),
  );
}

/** In Ry: an attribute of version 2, and a line of the header of version 1. */
const SUGGESTIONS = [/\bwfc_cutoff\s*=\s*["']\s*([^\s"']+)/i, /^\s*(\S+)\s+\S+\s+Suggested cutoff for wfc/i];

function suggestedCutoff(lines: readonly Line[]): number | undefined {
  const words = lines.flatMap(({ text }) => SUGGESTIONS.flatMap((pattern) => pattern.exec(text)?.[1] ?? []));
  return words.map((word) => RYDBERG * (parseFortranNumber(word) ?? 0)).find(isCredible);
}

/** A hint counts only if it is for a potential of this valence. Of several, the highest does. */
export async function parseElementPotential(
  source: Source,
  tables: readonly CutoffHints[] = [],
): Promise<ElementPotential> {
  const lines = await readLines(source);
  const pseudo = upfOfLines(lines, source.name);
  const hints = tables
    .flatMap((table) => table.get(elementOf(pseudo.element) ?? '') ?? [])
    .filter(({ valence }) => valence === pseudo.valence);
  const suggested = suggestedCutoff(lines);
  const cutoff: Cutoff | undefined =
    hints.length > 0
      ? { value: Math.max(...hints.map((hint) => hint.cutoff)), source: 'table' }
      : suggested === undefined
        ? undefined
        : { value: Math.ceil(suggested / RYDBERG - 1e-6) * RYDBERG, source: 'file' };
  return { pseudo, text: `${lines.map(({ text }) => text).join('\n')}\n`, ...(cutoff && { cutoff }) };
}
