// Parts of a binary file, of any size.
import { InputError } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { declareInput, explained } from '@hall/core/node';
import { open } from 'node:fs/promises';

/** One call of `read` takes a length of 32 bits. */
const PIECE = 2 ** 30;

export interface BinaryFile {
  readonly size: number;
  /** Fills `target` with the bytes from `position` on. */
  fill<Target extends ArrayBufferView>(target: Target, position: number): Promise<Target>;
}

/** Opens a file, lets `use` read it, and closes it. */
export async function withBinaryFile<Result>(
  path: string,
  use: (file: BinaryFile) => Promise<Result>,
): Promise<Result> {
  declareInput(path);
  const rethrow = (error: unknown) => Promise.reject(explained(error, path));
  const handle = await open(path).catch(rethrow);
  async function fill<Target extends ArrayBufferView>(target: Target, position: number): Promise<Target> {
    for (let at = 0; at < target.byteLength;) {
      const piece = new Uint8Array(
        target.buffer,
        target.byteOffset + at,
        Math.min(PIECE, target.byteLength - at),
      );
      const { bytesRead } = await handle.read(piece, 0, piece.length, position + at);
      if (bytesRead === 0) throw new InputError('the file is cut short', RESTORE_FILE, { file: path });
      at += bytesRead;
    }
    return target;
  }
  try {
    return await use({ size: (await handle.stat()).size, fill }).catch(rethrow);
  } finally {
    await handle.close();
  }
}
