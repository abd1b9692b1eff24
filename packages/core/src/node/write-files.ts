// Every file is written under a hidden name beside its place, and renamed once it is whole.
import { randomUUID } from 'node:crypto';
import { access, constants, link, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explained } from './files.js';
import { checkReplaceable } from './guard.js';

type FileData = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export const draftName = (): string => `.hall-${randomUUID()}.tmp`;
export const isDraftName = (name: string): boolean => /^\.hall-[\da-f-]{36}\.tmp$/.test(name);

const explaining = <Result>(path: string, work: Promise<Result>): Promise<Result> =>
  work.catch((error) => Promise.reject(explained(error, path)));

async function writeDraft(draft: string, data: FileData, mode?: number): Promise<void> {
  const file = await open(draft, 'wx', mode);
  try {
    // The umask has taken bits from the mode. Some file systems keep no modes.
    if (mode !== undefined) await file.chmod(mode).catch(() => undefined);
    await writeFile(file, data);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Where a path leads, and the mode to keep. Undefined for a pipe or a device, which a rename would replace. */
async function targetOf(path: string): Promise<{ target: string; mode?: number } | undefined> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return { target: path };
  if (!existing.isFile()) return undefined;
  // A rename would also replace a file that its owner made read-only.
  await access(path, constants.W_OK);
  return { target: await realpath(path), mode: existing.mode };
}

/**
 * Writes files that belong together, and replaces none until all are whole. The last is absent while the others
 * are renamed, so that a crash cannot leave its old content beside their new.
 */
export async function writeFilesAtomically(files: readonly (readonly [string, FileData])[]): Promise<void> {
  const drafts: { path: string; draft: string; target: string }[] = [];
  for (const [path] of files) checkReplaceable(path);
  try {
    for (const [path, data] of files) {
      const found = await explaining(path, targetOf(path));
      if (found) drafts.push({ path, draft: join(dirname(found.target), draftName()), target: found.target });
      await explaining(
        path,
        found ? writeDraft(drafts.at(-1)!.draft, data, found.mode) : writeFile(path, data),
      );
    }
    const last = drafts.at(-1)!;
    if (drafts.length > 1) await explaining(last.path, rm(last.target, { force: true }));
    for (const { path, draft, target } of drafts) await explaining(path, rename(draft, target));
  } catch (error) {
    await Promise.allSettled(drafts.map(({ draft }) => rm(draft)));
    throw error;
  }
}

/** Writes a file whole or not at all: a reader sees the old content or the new, even after a crash. */
export const writeFileAtomically = (path: string, data: FileData): Promise<void> =>
  writeFilesAtomically([[path, data]]);

/** Writes a whole file unless it exists. Of several processes that try at once, the first prevails. */
export async function writeFileOnce(path: string, data: FileData): Promise<void> {
  const draft = join(dirname(path), draftName());
  try {
    await writeDraft(draft, data);
    // A link, unlike a rename, fails where the name is taken. A file system without links gets the rename.
    await link(draft, path).catch(({ code }) => (code === 'EEXIST' ? undefined : rename(draft, path)));
  } catch (error) {
    throw explained(error, path);
  } finally {
    await rm(draft).catch(() => undefined);
  }
}
