import { InputError } from '../errors.js';

/** Named input: bytes in memory, or a way to stream them. A browser's `File` is a source. */
export type Source =
  | { readonly name: string; readonly bytes: Uint8Array }
  | { readonly name: string; stream(): ReadableStream<Uint8Array> | AsyncIterable<Uint8Array> };

export type Chunks = AsyncGenerator<Uint8Array, void, void>;

export const CHUNK_BYTES = 1 << 20;
const GZIP_MAGIC = [0x1f, 0x8b];
const OTHER_ARCHIVES = {
  bzip2: [0x42, 0x5a, 0x68, undefined, 0x31, 0x41],
  xz: [0xfd, 0x37, 0x7a, 0x58],
  zip: [0x50, 0x4b, 0x03, 0x04],
  zstd: [0x28, 0xb5, 0x2f, 0xfd],
};

const startsWith = (bytes: Uint8Array, magic: readonly (number | undefined)[]): boolean =>
  magic.every((byte, i) => byte === undefined || bytes[i] === byte);

export const isGzip = (head: Uint8Array): boolean => startsWith(head, GZIP_MAGIC);

export const damagedGzip = (file: string): InputError =>
  new InputError('the compressed data are cut short or damaged', 'Copy or write the file again.', { file });

function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Not every browser can iterate over a stream. */
async function* chunksOfStream(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function* storedChunks(source: Source): Chunks {
  if ('stream' in source) {
    const stream = source.stream();
    yield* 'getReader' in stream ? chunksOfStream(stream) : stream;
    return;
  }
  for (let start = 0; start < source.bytes.length; start += CHUNK_BYTES) {
    yield source.bytes.subarray(start, start + CHUNK_BYTES);
  }
}

/** Passes the chunks through the conversion that `choose` picks from their first eight bytes or more. */
export async function* convertByContent(
  chunks: Chunks,
  choose: (head: Uint8Array, all: Chunks) => Chunks,
): Chunks {
  let head: Uint8Array = new Uint8Array();
  async function* all(): Chunks {
    yield head;
    yield* chunks;
  }
  try {
    while (head.length < 8) {
      const next = await chunks.next();
      if (next.done) break;
      head = joinBytes(head, next.value);
    }
    yield* choose(head, all());
  } finally {
    await chunks.return();
  }
}

async function* gunzip(chunks: Chunks, file: string): Chunks {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  let sourceFailure: { reason: unknown } | undefined;
  // Waiting for each write bounds the memory; Node's pipeThrough would queue the whole file.
  async function feed(): Promise<void> {
    for (;;) {
      const next = await chunks.next().catch((reason: unknown) => void (sourceFailure = { reason }));
      if (!next) return writer.abort();
      if (next.done) return writer.close();
      await writer.write(next.value as Uint8Array<ArrayBuffer>);
    }
  }
  // A failure to write also fails the reading side, which reports it.
  feed().catch(() => undefined);
  try {
    yield* chunksOfStream(readable);
  } catch {
    if (sourceFailure) throw sourceFailure.reason;
    throw damagedGzip(file);
  }
}

/** The content of a source in chunks, decompressed if it begins as gzip does. */
export function streamBytes(source: Source): AsyncGenerator<Uint8Array, void, void> {
  return convertByContent(storedChunks(source), (head, all) => {
    for (const [format, magic] of Object.entries(OTHER_ARCHIVES)) {
      if (!startsWith(head, magic)) continue;
      throw new InputError(`the file is packed with ${format}`, 'Unpack it, or compress it with gzip.', {
        file: source.name,
      });
    }
    return isGzip(head) ? gunzip(all, source.name) : all;
  });
}
