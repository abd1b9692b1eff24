import { InputError } from '@hall/core';
import { declareOutput, DiskFullError, draftName, explained, isDraftName } from '@hall/core/node';
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';

function refusing(folder: string, flag: string, work: () => void): void {
  const refusal = (problem: string) =>
    new InputError(problem, `Give ${flag} a new or empty folder.`, { file: folder });
  try {
    if (folder === '') throw refusal('the name of the folder is empty');
    if (existsSync(folder) && !readdirSync(folder).every(isDraftName))
      throw refusal('the folder is not empty, and its files are never replaced');
    declareOutput({ path: folder, flag, kind: 'folder' });
    work();
  } catch (error) {
    const [{ code }, known] = [error as NodeJS.ErrnoException, explained(error, folder)];
    throw code && !(known instanceof DiskFullError)
      ? refusal(`the folder cannot be written to (${code})`)
      : known;
  }
}

/** Called before long work whose files go there. `flag` names the folder. */
export function checkNewFolder(folder: string, flag: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  refusing(folder, flag, () => accessSync(`${nearest}/.`, constants.W_OK));
}

/** The files appear only when all are whole. Scripts can be run. */
export function writeNewFolder(folder: string, flag: string, files: Readonly<Record<string, string>>): void {
  refusing(folder, flag, () => {
    // A folder that exists is filled and not replaced, since a shell may stand in it.
    const [target, exists] = [resolve(folder), existsSync(folder)];
    const draft = join(exists ? target : dirname(target), draftName());
    mkdirSync(draft, { recursive: true });
    try {
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(draft, name)), { recursive: true });
        writeFileSync(join(draft, name), text, { flag: 'wx', mode: name.endsWith('.sh') ? 0o777 : 0o666 });
      }
      if (exists) for (const name of readdirSync(draft)) renameSync(join(draft, name), join(target, name));
      else renameSync(draft, target);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  });
}
