// Folders that hall owns, marked by a JSON index. For hall's own packages: nothing here is a public interface.
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { writeFileAtomically } from './files.js';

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

/** The index that the folder holds. A new or empty folder gets `fresh`; one with other files is refused and left alone. */
export async function claimFolder<Index extends object>(
  folder: string,
  indexName: string,
  fresh: Index,
  refusal: (problem: string) => Error,
): Promise<Partial<Index>> {
  const names = await mkdir(folder, { recursive: true })
    .then(() => readdir(folder))
    .catch(({ code }) => Promise.reject(refusal(`the folder cannot be made or read (${code})`)));
  const index = join(folder, indexName);
  if (!existsSync(index)) {
    if (names.some((name) => !name.startsWith('.'))) throw refusal('the folder holds other files');
    await writeDocument(index, fresh);
  }
  return (await readDocument<Partial<Index> | null>(index)) ?? {};
}
