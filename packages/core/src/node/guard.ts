// Keeps a command from replacing a file that it reads, or one of its outputs with another.
// Whatever opens, writes or claims a path reports here. Nothing is refused until a program calls `guardFiles`.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../errors.js';

export interface Output {
  readonly path: string;
  /** What messages call it, such as the flag that names it. */
  readonly flag: string;
  /** A `state` is read first and then kept up to date. A `folder` is written whole, and holds nothing else. */
  readonly kind: 'file' | 'state' | 'folder';
}

let guard: { inputs: Set<string>; outputs: Output[]; runFolders: string[] } | undefined;

export function guardFiles(): void {
  guard = { inputs: new Set(), outputs: [], runFolders: [] };
}

/** The absolute path without links. Its last parts need not exist. */
export function physicalPath(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? resolve(path) : join(physicalPath(dirname(path)), basename(path));
}

/** The same for every name of a file. A pipe or a device has none, since it cannot be lost. */
function identityOf(path: string): string | undefined {
  if (!existsSync(path)) return physicalPath(path);
  const status = statSync(path, { bigint: true });
  return status.isFile() || status.isDirectory() ? `${status.dev}:${status.ino}` : undefined;
}

function isSame(path: string, other: string): boolean {
  const identity = identityOf(path);
  return identity !== undefined && identity === identityOf(other);
}

const liesIn = (path: string, folder: string): boolean =>
  identityOf(path) !== undefined && (physicalPath(path) + sep).startsWith(physicalPath(folder) + sep);

function lostInput({ path, flag }: Pick<Output, 'path'> & Partial<Output>, input: string): InputError {
  const alias = resolve(input) === resolve(path) ? '' : ` as ${input}`;
  return new InputError(
    `the command reads this file${alias}, and ${flag ?? 'its output'} would replace it`,
    'Choose another name for the output.',
    { file: path },
  );
}

function checkApart(folder: Output, path: string, flag: string): void {
  if (folder.kind !== 'folder' || !liesIn(path, folder.path)) return;
  throw new InputError(
    `${flag} writes into the folder of ${folder.flag}, which holds nothing else`,
    'Choose a place outside it.',
    { file: path },
  );
}

/** Called before a path is opened. What hall keeps in a run folder is no input: it is mended and kept up to date. */
export function declareInput(path: string): void {
  if (!guard || !existsSync(path)) return;
  const output = guard.outputs.find((each) => isSame(each.path, path));
  if (output?.kind === 'file') throw lostInput(output, path);
  if (!output && !guard.runFolders.some((folder) => liesIn(path, folder))) guard.inputs.add(path);
}

/** Called before the work starts. An input that is found later is refused as soon as it is opened. */
export function declareOutput(output: Output): void {
  if (!guard) return;
  const { path, flag } = output;
  checkReplaceable(path, flag);
  for (const other of guard.outputs.filter((each) => each.flag !== flag)) {
    if (isSame(other.path, path))
      throw new InputError(`both ${other.flag} and ${flag} would write it`, 'Give each a name of its own.', {
        file: path,
      });
    checkApart(other, path, flag);
    checkApart(output, other.path, other.flag);
  }
  guard.outputs.push(output);
}

/** For a folder whose files are hall's own. */
export function declareRunFolder(folder: string): void {
  for (const output of guard?.outputs ?? []) checkApart(output, folder, '`runDir`');
  guard?.runFolders.push(folder);
}

/** Called before every write, so that an output that was never declared is held to the rule too. */
export function checkReplaceable(path: string, flag?: string): void {
  const input = existsSync(path) && filesRead().find((each) => isSame(each, path));
  if (input) throw lostInput({ path, flag }, input);
}

export const filesRead = (): string[] => [...(guard?.inputs ?? [])];
