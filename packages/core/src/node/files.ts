import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../errors.js';
import { CHUNK_BYTES, type Chunks } from '../text/chunks.js';
import { damagedArchive } from '../text/decoders.js';
import type { Source } from '../text/source.js';
import { unpack } from '../text/unpack.js';
import { declareInput } from './guard.js';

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
  if (code === 'Z_BUF_ERROR' || code === 'Z_DATA_ERROR') return damagedArchive(file);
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

/** A source that streams a file's content, unpacked if it is gzip, xz or bzip2. It is opened only when read. */
export function fileSource(path: string): Source {
  declareInput(path);
  return {
    name: path,
    async *stream() {
      try {
        yield* unpack(storedChunks(path), path, gunzip);
      } catch (error) {
        throw explained(error, path);
      }
    },
  };
}
