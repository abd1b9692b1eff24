// Packed files are known by their first bytes, whatever their names.
import { InputError } from '../errors.js';
import { type Chunks, convertByContent, slices, startsWith } from './chunks.js';
import { bunzip2, type Decoder, gunzip, unxz } from './decoders.js';

const MAGIC = [
  ['gzip', [0x1f, 0x8b]],
  ['xz', [0xfd, 0x37, 0x7a, 0x58]],
  ['bzip2', [0x42, 0x5a, 0x68, undefined, 0x31, 0x41]],
  // A stream without blocks.
  ['bzip2', [0x42, 0x5a, 0x68, undefined, 0x17, 0x72]],
  ['the old lzma format', [0x5d, 0, 0, undefined, undefined, 0xff, 0xff, 0xff]],
  ['zip', [0x50, 0x4b, 0x03, 0x04]],
  ['zstd', [0x28, 0xb5, 0x2f, 0xfd]],
] as const;

type Format = (typeof MAGIC)[number][0];

/** Content beyond this size may be at most MAX_RATIO times the stored bytes. Tables of numbers pack by 3 to 50. */
const FREE_BYTES = 2 ** 28;
const MAX_RATIO = 500;
/** The stored bytes are counted in steps that the ratio turns into much less than FREE_BYTES. */
const COUNTED_BYTES = 2 ** 17;
/** A download may pack a packed file once more. */
const MAX_LAYERS = 2;

const formatOf = (head: Uint8Array): Format | undefined =>
  MAGIC.find(([, magic]) => startsWith(head, magic))?.[0];

/** The content of stored chunks, which is never packed itself. Joined streams, as pbzip2 writes, are read whole. */
export function unpack(stored: Chunks, file: string, gzip: Decoder = gunzip): Chunks {
  const decoders: Partial<Record<Format, Decoder>> = { gzip, xz: unxz, bzip2: bunzip2 };
  let storedBytes = 0;

  async function* counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      for (const slice of slices(chunk, COUNTED_BYTES)) {
        storedBytes += slice.length;
        yield slice;
      }
    }
  }

  async function* bounded(chunks: Chunks): Chunks {
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes > FREE_BYTES && bytes > MAX_RATIO * storedBytes) {
        throw new InputError(
          `the file expands to over ${FREE_BYTES / 2 ** 20} MiB, and to over ${MAX_RATIO} times its size`,
          'Check that it is the right file. If it is, unpack it first.',
          { file },
        );
      }
      yield chunk;
    }
  }

  const contentOf = (chunks: Chunks, layers: number): Chunks =>
    convertByContent(chunks, (head, all) => {
      const format = formatOf(head);
      if (!format) return all;
      const decode = decoders[format];
      if (!decode) {
        throw new InputError(
          `the file is packed with ${format}`,
          'Unpack it, or pack it with gzip, xz or bzip2.',
          { file },
        );
      }
      if (layers === MAX_LAYERS) {
        throw new InputError('the file is packed more than twice', 'Unpack it first.', { file });
      }
      return contentOf(bounded(decode(layers === 0 ? counted(all) : all, file)), layers + 1);
    });

  return contentOf(stored, 0);
}
