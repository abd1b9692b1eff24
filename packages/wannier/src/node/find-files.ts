// Finds the files of one seed from whatever the user names: the seed, one of its files or its folder.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '@hall/core';
import { classify, type FileKind, KNOWN_NAMES } from '../files/kinds.js';

/** Other files of a Wannier90 run, which tell the seed though they are not read. */
const OTHER_FILES =
  /(\.(wout|wpout|nnkp|chk(\.fmt)?|amn|mmn|eig|spn|uHu|uIu)|_u(_dis)?\.mat|_band\.\w+)(\.gz)?$/i;

interface Entry {
  readonly name: string;
  readonly kind: FileKind;
  readonly seed: string;
}

/** Sorted, so that a plain file comes before its gzipped twin. Hidden files, such as macOS's, are left out. */
async function entriesIn(folder: string): Promise<Entry[]> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EACCES') return [];
    throw new InputError('the folder cannot be listed', 'Change its permissions.', { file: folder });
  });
  return names.sort().flatMap((name) => {
    const found = classify(name);
    return found && !name.startsWith('.') ? [{ name, ...found }] : [];
  });
}

const seedsOf = (entries: readonly Entry[]): string[] => [
  ...new Set(entries.filter(({ kind }) => ['tb', 'hr', 'hall'].includes(kind)).map(({ seed }) => seed)),
];

function filesOfSeed(folder: string, entries: readonly Entry[], seed: string, named?: Entry): string[] {
  const byKind = new Map<FileKind, Entry>(named && [[named.kind, named]]);
  for (const entry of entries)
    if (entry.seed === seed && !byKind.has(entry.kind)) byKind.set(entry.kind, entry);
  const stored = byKind.get('hall');
  if (stored && !named && !byKind.has('tb') && !byKind.has('hr')) return [join(folder, stored.name)];
  byKind.delete('hall');
  if (named && ['hr', 'r', 'centres'].includes(named.kind) && byKind.has('hr')) byKind.delete('tb');
  return [...byKind.values()].map(({ name }) => join(folder, name));
}

async function filesInFolder(folder: string): Promise<string[]> {
  const entries = await entriesIn(folder);
  const seeds = seedsOf(entries);
  if (seeds.length === 1) return filesOfSeed(folder, entries, seeds[0]);
  const place = { file: folder };
  if (seeds.length === 0)
    throw new InputError('the folder holds no _tb.dat, _hr.dat or .hall file', KNOWN_NAMES, place);
  throw new InputError(
    `the folder holds the models ${seeds.join(', ')}`,
    `Name one, as in ${join(folder, seeds[0])}.`,
    place,
  );
}

export async function findModelFiles(path: string): Promise<string[]> {
  const status = await stat(path).catch(() => undefined);
  const folder = dirname(path);
  const entries = await entriesIn(folder);
  const seeds = seedsOf(entries);
  const name = basename(path);
  if (seeds.includes(name) && !/[\\/]$/.test(path)) return filesOfSeed(folder, entries, name);
  if (status?.isDirectory()) return filesInFolder(path);

  const found = classify(name);
  const named = found && status ? { name, ...found } : entries.find((entry) => entry.name === `${name}.gz`);
  if (named?.kind === 'hall') return [join(folder, named.name)];
  if (named) return filesOfSeed(folder, entries, named.seed, named);
  const seed = status ? name.replace(OTHER_FILES, '') : name;
  if (entries.some((entry) => entry.seed === seed)) return filesOfSeed(folder, entries, seed);

  if (status) throw new InputError('the name does not lead to a model', KNOWN_NAMES, { file: path });
  const remedy =
    seeds.length > 0
      ? `That folder holds ${seeds.join(', ')}.`
      : 'Name a seed, one of its files or its folder.';
  throw new InputError('there is no such file or seed', `Check the path. ${remedy}`, { file: path });
}
