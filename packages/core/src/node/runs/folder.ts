// Folders that hall owns, marked by a JSON index.
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { declareRunFolder } from '../guard.js';
import { writeFileAtomically, writeFileOnce } from '../write-files.js';

/** Node's `mkdir` never returns from a relative path if the working folder has been removed. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(resolve(path), { recursive: true });
}

export async function readDocument<Document>(file: string): Promise<Document> {
  try {
    return JSON.parse(await readFile(file, 'utf8'));
  } catch {
    throw new InputError(
      'the file is damaged or cannot be read',
      'Restore it, or remove it to compute it again.',
      { file },
    );
  }
}

export const writeDocument = (file: string, document: unknown): Promise<void> =>
  writeFileAtomically(file, `${JSON.stringify(document)}\n`);

/** Undefined for a file that is missing or damaged. */
export const documentIfIntact = <Document>(file: string): Promise<Document | undefined> =>
  readDocument<Document>(file).catch(() => undefined);

/** Unlike a test for one name, a listing sees at once what other clients of NFS have written. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes((error as NodeJS.ErrnoException).code!)) return [];
    throw error;
  }
}

/**
 * The index that the folder holds. A new or empty folder gets `fresh`, from the first process that asks; one with
 * other files is refused and left alone. `isOwn` knows the names that need no index to be told apart.
 */
export async function claimFolder<Index extends object>(
  folder: string,
  indexName: string,
  fresh: Index,
  refusal: (problem: string) => Error,
  isOwn: (name: string) => boolean = () => false,
): Promise<Partial<Index>> {
  declareRunFolder(folder);
  const names = await makeFolder(folder)
    .then(() => readdir(folder))
    .catch(({ code }) => Promise.reject(refusal(`the folder cannot be made or read (${code})`)));
  const index = join(folder, indexName);
  if (!existsSync(index)) {
    if (names.some((name) => !name.startsWith('.') && !isOwn(name)))
      throw refusal('the folder holds other files');
    await writeFileOnce(index, `${JSON.stringify(fresh)}\n`);
  }
  return (await readDocument<Partial<Index> | null>(index)) ?? {};
}
