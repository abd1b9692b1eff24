import { InputError } from '@hall/core';
import { accessSync, constants, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

function refusing(folder: string, flag: string, work: () => void): void {
  const refusal = (problem: string) =>
    new InputError(problem, `Give ${flag} a new or empty folder.`, { file: folder });
  try {
    if (existsSync(folder) && readdirSync(folder).length > 0)
      throw refusal('the folder is not empty, and its files are never replaced');
    work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? refusal(`the folder cannot be written to (${code})`) : error;
  }
}

/** Called before long work whose files go there. `flag` names the folder. */
export function checkNewFolder(folder: string, flag: string): void {
  let nearest = resolve(folder);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  refusing(folder, flag, () => accessSync(`${nearest}/.`, constants.W_OK));
}

/** Scripts can be run. */
export function writeNewFolder(folder: string, flag: string, files: Readonly<Record<string, string>>): void {
  refusing(folder, flag, () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text, { flag: 'wx', mode: name.endsWith('.sh') ? 0o777 : 0o666 });
    }
  });
}
