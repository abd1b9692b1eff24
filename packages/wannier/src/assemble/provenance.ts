// Which files made the model, and whether those of its seed come from one run.
import { InputError, type Note, readText, type Source } from '@hall/core';
import { baseName, info, warning } from '@hall/core/internal';
import { cellKey } from '../cells.js';
import type { ModelFiles } from '../files/kinds.js';
import { type HamiltonianFile, readHr, readVectorTable } from '../files/matrix-files.js';
import { cellIndices, type MatrixTable } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';
import type { ParseOptions } from '../options.js';

/** In eV or Å: ten units of the last decimal of `_hr.dat` and `_r.dat`. */
const TOLERANCE = 1e-5;
const RELATIVE_ROUNDING = 2e-7;

/** One run dates each file as it writes it, which takes minutes for a large model. */
const MAX_HOURS_APART = 1;

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';

/** A fault in a file that the model can do without does not cost the model. */
export function unlessRefused<Value>(reading: Promise<Value>): Promise<Value | undefined> {
  return reading.catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
}

export function filesReadNote(sources: readonly (Source | undefined)[]): Note {
  const names = sources.flatMap((source) => (source ? [baseName(source.name)] : []));
  return info('files-read', `The model was read from ${names.join(', ')}.`);
}

/** Points to a checkpoint that was passed over, if it has more to offer. */
export function checkpointNotes({ tb, r, chk, eig, mmn, spn }: ModelFiles, options: ParseOptions): Note[] {
  const lacksPosition = mmn && !tb && !r;
  const offers = [
    ...(lacksPosition ? ['the position matrix'] : []),
    ...(spn && !options.spinMatrices
      ? [`the true spin matrices${mmn ? " and Qiao's spin current" : ''}`]
      : []),
  ];
  if (!chk || offers.length === 0) return [];
  const message =
    `${baseName(chk.name)} was not read. It would give ${offers.join(', ')}: ` +
    `${eig ? '' : 'put the .eig file beside it, and '}name it, or set checkpoint (--checkpoint).`;
  return [info('checkpoint-available', message, lacksPosition ? undefined : ['spin'])];
}

function isSameTable(a: MatrixTable, b: MatrixTable): boolean {
  if (a.size !== b.size || a.cells.length !== b.cells.length) return false;
  const indices = cellIndices(b.cells);
  return a.cells.every((cell, own) => {
    const other = indices.get(cellKey(cell));
    if (other === undefined) return false;
    return a.components.every((matrices, component) => {
      const twin = b.components[component][other];
      return matrices[own].every(
        (x, at) => Math.abs(x - twin[at]) <= TOLERANCE + RELATIVE_ROUNDING * Math.abs(x),
      );
    });
  });
}

/** Dates cannot tell a quick second run from a slow first one, so the numbers are compared. */
async function passedOverNotes(
  { tb, hr, r }: ModelFiles,
  { hamiltonian, position }: HamiltonianFile,
  limits: ReadLimits,
): Promise<Note[]> {
  const other = hr ?? r;
  if (!tb || !other) return [];
  const table = await unlessRefused<MatrixTable>(
    hr
      ? readHr(hr, { ...limits, tableCount: 1 }).then((file) => file.hamiltonian)
      : readVectorTable(other, hamiltonian, limits),
  );
  if (table && isSameTable(hr ? hamiltonian : position!, table)) return [];
  const fault = table
    ? `holds another ${hr ? 'Hamiltonian' : 'position matrix'}, so they come from different runs`
    : 'is damaged or of another size, so they may come from different runs';
  const message =
    `${baseName(tb.name)} was read, but ${baseName(other.name)} beside it ${fault}. ` +
    `Remove the stale file${hr ? `, or name ${baseName(hr.name)} to read that` : ''}.`;
  return [warning('files-from-different-runs', message)];
}

/** The time in hours of a header such as "written on 3Feb2020 at 14:05:09". */
async function writtenAt(source: Source, limits: ReadLimits): Promise<number | undefined> {
  const header = await readText(
    source,
    async (reader) => ((await reader.nextLine()) ? reader.rest() : ''),
    limits,
  );
  const [, day, month, year, hour, minute] = /(\d+)([A-Z][a-z]{2})(\d{4}) at +(\d+):(\d+)/.exec(header) ?? [];
  if (!month || !MONTHS.includes(month)) return undefined;
  return Date.UTC(+year, MONTHS.indexOf(month) / 3, +day, +hour, +minute) / 3.6e6;
}

/** Files that complete each other share no numbers, which leaves their dates. */
async function dateNotes({ tb, hr, r, wsvec }: ModelFiles, limits: ReadLimits): Promise<Note[]> {
  const [main, ...others] = (tb ? [tb, wsvec] : [hr, r, wsvec]).filter((source) => source !== undefined);
  const time = others.length > 0 ? await writtenAt(main, limits) : undefined;
  if (time === undefined) return [];
  for (const other of others) {
    const hours = ((await writtenAt(other, limits)) ?? time) - time;
    if (Math.abs(hours) <= MAX_HOURS_APART) continue;
    const message =
      `${baseName(other.name)} was written ${Math.abs(hours).toFixed(1)} hours ${hours > 0 ? 'after' : 'before'} ` +
      `${baseName(main.name)}, so they may come from different runs. Write them again in one run.`;
    return [warning('files-from-different-runs', message)];
  }
  return [];
}

export async function runNotes(
  files: ModelFiles,
  main: HamiltonianFile,
  limits: ReadLimits,
): Promise<Note[]> {
  const notes = await passedOverNotes(files, main, limits);
  return notes.length > 0 ? notes : dateNotes(files, limits);
}
