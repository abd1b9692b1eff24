import { readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { type Hdf5File, isHdf5, readHdf5 } from '../hdf5/read.js';
import { explained, fileSource } from './files.js';

/** Reads an HDF5 file of any size in place: only what `read` asks for is taken from the disk. */
export async function readHdf5File<Result>(
  path: string,
  read: (file: Hdf5File) => Result | Promise<Result>,
  control?: { readonly signal?: AbortSignal },
): Promise<Result> {
  const source = fileSource(path);
  try {
    const handle = await open(path);
    try {
      const { size } = await handle.stat();
      const { buffer: head } = await handle.read(new Uint8Array(8), 0, 8, 0);
      const inPlace = {
        name: path,
        size,
        read: (target: Uint8Array, position: number) =>
          position < size ? readSync(handle.fd, target, 0, target.length, position) : 0,
      };
      // A compressed file has to be unpacked into memory.
      return await readHdf5(isHdf5(head) ? inPlace : source, read, control);
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw explained(error, path);
  }
}
