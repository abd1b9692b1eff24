// Which files made the model, and whether those of its seed come from one run.
import { baseName, info, InputError, type Note, type Source } from '@hall/core';
import { cellKey } from '@hall/core/math';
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
    `${eig ? '' : 'put the .eig file beside it, and '}name it, or set \`checkpoint\`.`;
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
export async function checkPassedOver(
  { tb, hr, r }: ModelFiles,
  { hamiltonian, position }: HamiltonianFile,
  limits: ReadLimits,
): Promise<void> {
  const other = hr ?? r;
  if (!tb || !other || !(hr ?? position)) return;
  const table = await unlessRefused<MatrixTable>(
    hr
      ? readHr(hr, { ...limits, tableCount: 1 }).then((file) => file.hamiltonian)
      : readVectorTable(other, hamiltonian, limits),
  );
  if (table && isSameTable(hr ? hamiltonian : position!, table)) return;
  const fault = table
    ? `holds another ${hr ? 'Hamiltonian' : 'position matrix'}`
    : 'is damaged or of another size';
  throw new InputError(
    `${baseName(other.name)} beside it ${fault}, so one of the two is stale`,
    'Remove that one, or name the file that you mean.',
    { file: tb.name },
  );
}

/** `_hr.dat` and `_r.dat` share no numbers, which leaves their dates. */
export function checkDates(hamiltonian: MatrixTable, position?: MatrixTable): void {
  const hours = (position?.writtenAt ?? NaN) - (hamiltonian.writtenAt ?? NaN);
  if (!(Math.abs(hours) > MAX_HOURS_APART)) return;
  throw new InputError(
    `the file was written ${Math.abs(hours).toFixed(1)} hours ${hours > 0 ? 'after' : 'before'} ` +
      `${baseName(hamiltonian.file)}, so it may belong to other functions`,
    'Write both in one run, with write_hr and write_rmn, or remove this file.',
    { file: position!.file },
  );
}
