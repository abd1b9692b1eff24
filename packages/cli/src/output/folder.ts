import { InputError } from '@hall/core';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** `flag` names the folder. Scripts can be run. */
export function writeNewFolder(folder: string, flag: string, files: Readonly<Record<string, string>>): void {
  const refusal = (problem: string) =>
    new InputError(problem, `Give ${flag} a new or empty folder.`, { file: folder });
  try {
    mkdirSync(folder, { recursive: true });
    if (readdirSync(folder).length > 0)
      throw refusal('the folder is not empty, and its files are never replaced');
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text, { flag: 'wx', mode: name.endsWith('.sh') ? 0o777 : 0o666 });
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? refusal(`the folder cannot be written to (${code})`) : error;
  }
}
