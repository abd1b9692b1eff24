// gzip through the platform; xz and bzip2 through liblzma and libbzip2 in WebAssembly, loaded on first use.
import { InputError } from '../errors.js';
import { withMemory } from '../out-of-memory.js';
import { CHUNK_BYTES, type Chunks, chunksOfStream, slices } from './chunks.js';

export type Decoder = (chunks: Chunks, file: string) => Chunks;

export const damagedArchive = (file: string): InputError =>
  new InputError('the compressed data are cut short or damaged', 'Copy or write the file again.', { file });

export async function* gunzip(chunks: Chunks, file: string): Chunks {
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
    throw damagedArchive(file);
  }
}

interface Codec {
  load(): Promise<typeof import('compress-utils/xz/decompress')>;
  /** The library returns at once all that a write expands to, which this size keeps below 100 MB. */
  readonly writeBytes: number;
  /** Whether a decoder stops at the end of a stream, so that a file of joined streams needs one for each. */
  readonly singleStream: boolean;
}

/** liblzma's LZMA_MEMLIMIT_ERROR. */
const OVER_MEMORY_LIMIT = /lzma_ret 6$/;

const decoderOf = ({ load, writeBytes, singleStream }: Codec): Decoder =>
  async function* (chunks, file) {
    const { createDecompressStream, CompressError } = await load();
    let stream = await withMemory(() => createDecompressStream({ singleStream }));
    try {
      for await (const chunk of chunks) {
        for (let input of slices(chunk, writeBytes)) {
          while (input.length > 0) {
            if (stream.eof) {
              stream.destroy();
              stream = await createDecompressStream({ singleStream });
            }
            const content = stream.write(input);
            if (content.length > 0) yield* slices(content, CHUNK_BYTES);
            if (!stream.eof) break;
            input = stream.unusedData;
          }
        }
      }
      yield* slices(stream.finish(), CHUNK_BYTES);
    } catch (error) {
      if (!(error instanceof CompressError)) throw error;
      if (!OVER_MEMORY_LIMIT.test(error.message)) throw damagedArchive(file);
      throw new InputError(
        'the file is packed with a dictionary of over 192 MiB',
        'Unpack it, or pack it with xz -9.',
        { file },
      );
    } finally {
      stream.destroy();
    }
  };

/** LZMA expands by a factor of 7000 at most. */
export const unxz = decoderOf({
  load: () => import('compress-utils/xz/decompress'),
  writeBytes: 8192,
  singleStream: false,
});

/** A block of 32 bytes can expand to 46 MB. */
export const bunzip2 = decoderOf({
  load: () => import('compress-utils/bz2/decompress'),
  writeBytes: 64,
  singleStream: true,
});
