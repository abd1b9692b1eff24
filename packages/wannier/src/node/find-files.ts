// Finds the files of one seed from whatever the user names: the seed, one of its files or its folder.
import { InputError } from '@hall/core';
import { unpackedName } from '@hall/core/formats';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { CHECKPOINT_KINDS, classify, type FileKind, isDftFile, KNOWN_NAMES } from '../files/kinds.js';
import { type ParseOptions, wantsCheckpoint } from '../options.js';

/** Other files of a Wannier90 run, which tell the seed though they are not read. */
const OTHER_FILES = /(\.(wout|wpout|nnkp|amn|uHu|uIu)|_u(_dis)?\.mat|_band\.\w+)$/i;

interface Entry {
  readonly name: string;
  readonly kind: FileKind;
  readonly seed: string;
}

export type Choice = Pick<ParseOptions, 'checkpoint' | 'positionFormula'>;

/** Sorted, so that a plain file comes before its packed twin. Hidden files, such as macOS's, are left out. */
export async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EACCES') return [];
    throw new InputError('the folder cannot be listed', 'Change its permissions.', { file: folder });
  });
  return names.filter((name) => !name.startsWith('.')).sort();
}

export async function entriesIn(folder: string): Promise<Entry[]> {
  return (await namesIn(folder)).flatMap((name) => {
    const found = classify(name);
    return found ? [{ name, ...found }] : [];
  });
}

export const seedsWith = (entries: readonly Entry[], kinds: readonly FileKind[]): string[] => [
  ...new Set(entries.filter(({ kind }) => kinds.includes(kind)).map(({ seed }) => seed)),
];

/** Seeds that have only a checkpoint count where there are no others. */
function seedsOf(entries: readonly Entry[], checkpoint: boolean): string[] {
  const [finished, checkpoints] = [seedsWith(entries, ['tb', 'hr', 'hall']), seedsWith(entries, ['chk'])];
  return finished.length === 0 || (checkpoint && checkpoints.length > 0) ? checkpoints : finished;
}

function filesOfSeed(
  folder: string,
  entries: readonly Entry[],
  seed: string,
  checkpoint: boolean,
  named?: Entry,
): string[] {
  const byKind = new Map<FileKind, Entry>(named && [[named.kind, named]]);
  for (const entry of entries)
    if (entry.seed === seed && !byKind.has(entry.kind)) byKind.set(entry.kind, entry);
  const namesCheckpoint = named && CHECKPOINT_KINDS.includes(named.kind);
  const isWhole = byKind.has('chk') && byKind.has('eig');
  if (isWhole && (checkpoint || namesCheckpoint))
    for (const kind of ['tb', 'hr', 'hall'] as const) byKind.delete(kind);
  const stored = byKind.get('hall');
  if (stored && (!named || namesCheckpoint) && !byKind.has('tb') && !byKind.has('hr'))
    return [join(folder, stored.name)];
  byKind.delete('hall');
  if (named && ['hr', 'r', 'centres'].includes(named.kind) && byKind.has('hr')) byKind.delete('tb');
  if (named?.kind === 'tb') for (const kind of ['hr', 'r'] as const) byKind.delete(kind);
  return [...byKind.values()].map(({ name }) => join(folder, name));
}

async function filesInFolder(folder: string, checkpoint: boolean): Promise<string[]> {
  const entries = await entriesIn(folder);
  const seeds = seedsOf(entries, checkpoint);
  if (seeds.length === 1) return filesOfSeed(folder, entries, seeds[0], checkpoint);
  const place = { file: folder };
  if (seeds.length === 0)
    throw new InputError(
      'the folder holds no _tb.dat, _hr.dat, .chk or .hall file, and no input of WannierTools',
      KNOWN_NAMES,
      place,
    );
  throw new InputError(
    `the folder holds the models ${seeds.join(', ')}`,
    `Name one, as in ${join(folder, seeds[0])}.`,
    place,
  );
}

async function ownFiles(path: string, checkpoint: boolean): Promise<string[]> {
  const status = await stat(path).catch(() => undefined);
  const folder = dirname(path);
  const entries = await entriesIn(folder);
  const seeds = seedsOf(entries, checkpoint);
  const name = basename(path);
  const isSeed = seedsWith(entries, ['tb', 'hr', 'hall']).includes(name) && !/[\\/]$/.test(path);
  if (isSeed) return filesOfSeed(folder, entries, name, checkpoint);
  if (status?.isDirectory()) return filesInFolder(path, checkpoint);

  const found = classify(name);
  const named =
    found && status ? { name, ...found } : entries.find((entry) => unpackedName(entry.name) === name);
  if (named?.kind === 'hall') return [join(folder, named.name)];
  if (named) return filesOfSeed(folder, entries, named.seed, checkpoint, named);
  const seed = status ? unpackedName(name).replace(OTHER_FILES, '') : name;
  if (entries.some((entry) => entry.seed === seed)) return filesOfSeed(folder, entries, seed, checkpoint);

  if (status) throw new InputError('the name does not lead to a model', KNOWN_NAMES, { file: path });
  const remedy =
    seeds.length > 0
      ? `That folder holds ${seeds.join(', ')}.`
      : 'Name a seed, one of its files or its folder.';
  throw new InputError('there is no such file or seed', `Check the path. ${remedy}`, { file: path });
}

/** The DFT programs' files that may tell about the spin or the lattice of a seed. */
export async function dftFiles(folder: string, seed: string): Promise<string[]> {
  const mayConcern = (name: string) =>
    /^(INCAR|OUTCAR|POSCAR|CONTCAR|n?scf\.|pw\.)|pw2w|p2w/.test(name) || name.startsWith(seed);
  const names = (await namesIn(folder)).filter((name) => isDftFile(name) && mayConcern(name));
  return names.map((name) => join(folder, name));
}

export interface SeedFiles {
  readonly files: string[];
  readonly otherSeeds: readonly string[];
  /** Whether the path names a text file with the Hamiltonian or the position, which is then the one to read. */
  readonly namesText: boolean;
}

/** A seed name leads to a `.hall` file before a checkpoint, which may have been written since. */
async function checkNotStale(stored: string, chk: string): Promise<void> {
  const [own, other] = await Promise.all([stored, chk].map((name) => stat(name).catch(() => undefined)));
  if (!own || !other || other.mtimeMs <= own.mtimeMs) return;
  throw new InputError(`${basename(chk)} beside it is newer`, 'Name the file that you mean.', {
    file: stored,
  });
}

export async function findSeed(path: string, options: Choice): Promise<SeedFiles> {
  const files = await ownFiles(path, wantsCheckpoint(options));
  const [folder, { kind, seed }] = [dirname(files[0]), classify(basename(files[0]))!];
  const entries = await entriesIn(folder);
  const named = classify(basename(path))?.kind;
  const chk = entries.find((entry) => entry.kind === 'chk' && entry.seed === seed);
  if (kind === 'hall' && named !== 'hall' && chk && options.checkpoint !== false)
    await checkNotStale(files[0], join(folder, chk.name));
  return {
    files: kind === 'hall' ? files : [...files, ...(await dftFiles(folder, seed))],
    otherSeeds: seedsWith(entries, ['tb', 'hr', 'chk', 'win']).filter((other) => other !== seed),
    namesText: named !== undefined && ['tb', 'hr', 'r', 'centres'].includes(named),
  };
}
