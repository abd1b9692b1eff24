import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { link, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../errors.js';
import {
  CHUNK_BYTES,
  type Chunks,
  convertByContent,
  damagedGzip,
  isGzip,
  type Source,
} from '../text/source.js';

/** The failures that the user can mend, as problem and remedy. */
const FAILURES: Record<string, readonly [string, string] | undefined> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of the path is not a folder', 'Check the path.'],
  ENAMETOOLONG: ['the name is too long', 'Check the path.'],
  ELOOP: ['the links in the path form a loop', 'Check the path.'],
  EISDIR: ['this is a folder', 'Name a file.'],
  EACCES: ['permission is denied', 'Change the permissions, or use another place.'],
  EPERM: ['permission is denied', 'Change the permissions, or use another place.'],
  EROFS: ['the file system is read-only', 'Use another place.'],
};

/** A file could not be written for want of space. What it held before is unchanged. */
export class DiskFullError extends Error {
  override readonly name = 'DiskFullError';

  constructor(readonly file: string) {
    super(`${file}: the disk or the quota is full. Free some space, and run the command again.`);
  }
}

/** Node has no name for EDQUOT, and gives its number. */
const NO_SPACE = /^(ENOSPC|EFBIG|EDQUOT|Unknown system error -(122|69))$/;

export function explained(error: unknown, file: string): unknown {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (NO_SPACE.test(code)) return new DiskFullError(file);
  if (code === 'Z_BUF_ERROR' || code === 'Z_DATA_ERROR') return damagedGzip(file);
  const failure = FAILURES[code];
  return failure ? new InputError(...failure, { file }) : error;
}

async function* storedChunks(path: string): Chunks {
  yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

/** Large chunks make zlib several times faster than DecompressionStream, which yields 16 kB at a time. */
async function* gunzip(chunks: Chunks): Chunks {
  // The pipeline passes a failure on to the stream that is read here.
  yield* pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

/** A source that streams a file's content, decompressed if it is gzipped. It is opened only when read. */
export function fileSource(path: string): Source {
  return {
    name: path,
    async *stream() {
      try {
        yield* convertByContent(storedChunks(path), (head, all) => (isGzip(head) ? gunzip(all) : all));
      } catch (error) {
        throw explained(error, path);
      }
    },
  };
}

type FileData = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

async function replaceFile(path: string, data: FileData, mode?: number, place = rename): Promise<void> {
  const temporary = join(dirname(path), `.hall-${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx', mode);
  try {
    try {
      await writeFile(file, data);
      await file.sync();
    } finally {
      await file.close();
    }
    await place(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Writes a file whole or not at all: a reader sees the old content or the new, even after a crash. */
export async function writeFileAtomically(path: string, data: FileData): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (!existing) await replaceFile(path, data);
    else if (existing.isFile()) await replaceFile(await realpath(path), data, existing.mode);
    // Renaming would replace a pipe or a device instead of writing to it.
    else await writeFile(path, data);
  } catch (error) {
    throw explained(error, path);
  }
}

/** A link, unlike a rename, fails where the name is taken. A file system without links gets the rename. */
const placeIfFree: typeof rename = (temporary, path) =>
  link(temporary, path).then(
    () => rm(temporary),
    ({ code }) => (code === 'EEXIST' ? rm(temporary) : rename(temporary, path)),
  );

/** Writes a whole file unless it exists. Of several processes that try at once, the first prevails. */
export async function writeFileOnce(path: string, data: FileData): Promise<void> {
  await replaceFile(path, data, undefined, placeIfFree).catch((error) =>
    Promise.reject(explained(error, path)),
  );
}
