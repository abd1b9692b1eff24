import { CHUNK_BYTES, type Chunks, chunksOfStream, slices } from './chunks.js';
import { unpack } from './unpack.js';

/** Named input: bytes in memory, or a way to stream them. A browser's `File` is a source. */
export type Source =
  | { readonly name: string; readonly bytes: Uint8Array }
  | { readonly name: string; stream(): ReadableStream<Uint8Array> | AsyncIterable<Uint8Array> };

async function* storedChunks(source: Source): Chunks {
  if ('stream' in source) {
    const stream = source.stream();
    yield* 'getReader' in stream ? chunksOfStream(stream) : stream;
  } else {
    yield* slices(source.bytes, CHUNK_BYTES);
  }
}

/** The content of a source in chunks, unpacked if it begins as gzip, xz or bzip2 does. */
export function streamBytes(source: Source): AsyncGenerator<Uint8Array, void, void> {
  return unpack(storedChunks(source), source.name);
}
