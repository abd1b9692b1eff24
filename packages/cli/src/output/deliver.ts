// Sends a result where the flags say.
import { InputError, type Note } from '@hall/core';
import { explained } from '@hall/core/internal/run-folder';
import { writeFileAtomically } from '@hall/core/node';
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { noteLine } from './text.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: string | true;
  readonly plot?: string;
  readonly quiet?: boolean;
}

export interface Report {
  readonly document: { readonly notes: readonly Note[]; readonly schema?: string };
  table(): string;
  csv?(): string;
  plot?(): Promise<string>;
}

const csvFile = ({ csv }: OutputFlags) => (csv === true || csv === '-' ? undefined : csv);

/** The ending is required so that a flag can never swallow, and overwrite, the name of a model. */
export function checkFile(file: string | undefined, flag: string, ending: string): void {
  if (file === undefined) return;
  if (!file.toLowerCase().endsWith(ending)) {
    throw new InputError(
      `${flag} writes only files that end in ${ending}`,
      `Name the model before ${flag}, and the file after it.`,
      { file },
    );
  }
  try {
    accessSync(`${dirname(file)}/.`, constants.W_OK);
  } catch {
    throw new InputError(
      'its folder is missing or cannot be written to',
      'Create the folder, or choose another.',
      { file },
    );
  }
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory())
      throw new InputError('this is a folder', `Give ${flag} the name of a file.`, { file });
    if (existing) accessSync(file, constants.W_OK);
  } catch (error) {
    throw explained(error, file);
  }
}

/** Called before the work starts, so that no long run ends with nowhere to go. */
export function checkOutputs(flags: OutputFlags): void {
  checkFile(csvFile(flags), '--csv', '.csv');
  checkFile(flags.plot, '--plot', '.svg');
  if (flags.json && flags.csv !== undefined && csvFile(flags) === undefined) {
    throw new InputError('--json and --csv would both print', 'Give --csv the name of a file.');
  }
}

export async function deliver(report: Report, flags: OutputFlags): Promise<void> {
  const { notes } = report.document;
  const file = csvFile(flags);
  if (flags.json || (flags.csv !== undefined && file === undefined)) {
    const shown = flags.json ? notes.filter(({ level }) => level === 'warning') : notes;
    for (const note of shown) process.stderr.write(`${noteLine(note)}\n`);
    process.stdout.write(flags.json ? `${JSON.stringify(report.document)}\n` : report.csv!());
  } else {
    process.stdout.write(
      `${[report.table(), notes.map(noteLine).join('\n')].filter(Boolean).join('\n\n')}\n`,
    );
  }
  if (file !== undefined) await writeFileAtomically(file, report.csv!());
  if (flags.plot !== undefined && report.plot) await writeFileAtomically(flags.plot, await report.plot());
}
