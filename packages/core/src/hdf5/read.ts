// The one way into HDF5 files.
import { InputError } from '../errors.js';
import { CHUNK_BYTES } from '../text/chunks.js';
import { type Source, streamBytes } from '../text/source.js';
import { Hdf5File } from './file.js';
import { mount, type RandomAccess } from './library.js';

export type { Hdf5File };

/** In bytes: the most that is held in memory, of a source that can only be streamed. */
const LARGEST_STREAM = 2 ** 30;

const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

export const isHdf5 = (head: Uint8Array): boolean => SIGNATURE.every((byte, at) => head[at] === byte);

function checkSignature(head: Uint8Array, file: string): void {
  if (isHdf5(head)) return;
  throw new InputError('this is no HDF5 file', 'Copy or write the file again.', { file });
}

async function held(source: Source, signal?: AbortSignal): Promise<RandomAccess> {
  const { name } = source;
  let [bytes, size] = [new Uint8Array(CHUNK_BYTES), 0];
  for await (const chunk of streamBytes(source)) {
    signal?.throwIfAborted();
    const needed = size + chunk.length;
    if (needed > LARGEST_STREAM) {
      throw new InputError('this HDF5 file holds over 1 GB', 'Write it in a more compact form.', {
        file: name,
      });
    }
    if (needed > bytes.length) {
      const grown = new Uint8Array(Math.min(2 * needed, LARGEST_STREAM));
      grown.set(bytes);
      bytes = grown;
    }
    bytes.set(chunk, size);
    size = needed;
    if (size >= SIGNATURE.length) checkSignature(bytes, name);
  }
  return {
    name,
    size,
    read(target, position) {
      const part = bytes.subarray(position, Math.min(position + target.length, size));
      target.set(part);
      return part.length;
    },
  };
}

/** Gives `read` the open file, and closes it afterwards. A source may be compressed, and is held in memory. */
export async function readHdf5<Result>(
  input: Source | RandomAccess,
  read: (file: Hdf5File) => Result | Promise<Result>,
  { signal }: { readonly signal?: AbortSignal } = {},
): Promise<Result> {
  const data = 'read' in input ? input : await held(input, signal);
  const head = new Uint8Array(SIGNATURE.length);
  data.read(head, 0);
  checkSignature(head, data.name);

  const mounted = await mount(data);
  try {
    return await read(new Hdf5File(data, mounted));
  } finally {
    mounted.close();
  }
}
