// Sends a result where the flags say.
import { InputError, type Note } from '@hall/core';
import { declareOutput, explained, writeFileAtomically } from '@hall/core/node';
import { stampedSvg } from '@hall/plot';
import type { ResultDocument } from '@hall/plot/series';
import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { withFlags } from '../option-names.js';
import { currentInput } from './input.js';
import { stampedCsv, withInput } from './record.js';
import { print } from './stdout.js';
import { noteLine } from './text.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: string | true;
  readonly plot?: string;
  readonly quiet?: boolean;
}

export interface Report {
  readonly document: ResultDocument;
  table(): string;
  csv?(): string;
  plot?(): Promise<string>;
}

const csvFile = ({ csv }: OutputFlags) => (csv === true || csv === '-' ? undefined : csv);

/**
 * Called for every file that a flag names, before the work starts. The ending is required so that a flag can never
 * swallow the name of a model.
 */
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
  declareOutput({ path: file, flag, kind: ending === '.state' ? 'state' : 'file' });
}

/** Called before the work starts, so that no long run ends with nowhere to go. */
export function checkOutputs(flags: OutputFlags): void {
  checkFile(csvFile(flags), '--csv', '.csv');
  checkFile(flags.plot, '--plot', '.svg');
  if (flags.json && flags.csv !== undefined && csvFile(flags) === undefined) {
    throw new InputError('--json and --csv would both print', 'Give --csv the name of a file.');
  }
}

/** Every plot is written here, with the settings of the result that it shows. */
export const writePlot = (file: string, svg: string, document: ResultDocument): Promise<void> =>
  writeFileAtomically(file, stampedSvg(svg, withInput(document, currentInput())));

const flagsInNotes = (key: string, value: unknown): unknown =>
  key === 'notes' && Array.isArray(value)
    ? value.map((note: Note) => ({ ...note, message: withFlags(note.message) }))
    : value;

export async function deliver(report: Report, flags: OutputFlags): Promise<void> {
  const document = withInput(report.document, currentInput());
  const { notes } = document;
  const file = csvFile(flags);
  const csv = () => stampedCsv(report.csv!(), document);
  let text: string;
  if (flags.json || (flags.csv !== undefined && file === undefined)) {
    const shown = flags.json ? notes.filter(({ level }) => level === 'warning') : notes;
    for (const note of shown) process.stderr.write(`${noteLine(note)}\n`);
    text = flags.json ? `${JSON.stringify(document, flagsInNotes)}\n` : csv();
  } else {
    text = `${[report.table(), notes.map(noteLine).join('\n')].filter(Boolean).join('\n\n')}\n`;
  }
  const printing = print(text);
  if (file !== undefined) await writeFileAtomically(file, csv());
  if (flags.plot !== undefined && report.plot) await writePlot(flags.plot, await report.plot(), document);
  // A caller may remove its run folder once the result is out.
  const failure = await printing;
  if (failure) throw failure;
}
