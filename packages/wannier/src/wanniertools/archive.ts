// The files in a tar archive, packed or not. They are streamed, and never written to a disk.
import { InputError, type Source, streamBytes } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { createTarDecoder, type ParsedTarEntry } from 'modern-tar';
import { checkMemory, type ReadLimits } from '../memory.js';

/** How much of an archive is unpacked besides the wanted file. */
const MAX_PASSED = { bytes: 2 ** 29, files: 10_000 };

export const isArchive = (name: string): boolean => /\.(tar(\.(gz|xz|bz2))?|tgz|txz|tbz2?)$/i.test(name);

/** Cancelling one body can stall the decoder on the next. */
const passOver = (body: ParsedTarEntry['body']): Promise<void> => body.pipeTo(new WritableStream());

/** Runs `use` on the entries, of which at most `limit()` bytes are unpacked. */
async function* fromEntries<Item>(
  archive: Source,
  { signal }: ReadLimits,
  limit: () => number,
  use: (entry: ParsedTarEntry) => AsyncGenerator<Item>,
): AsyncGenerator<Item> {
  const chunks = streamBytes(archive);
  const { readable, writable } = createTarDecoder({ strict: true });
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const place = { file: archive.name };
  const tooLarge = new InputError(
    `the archive holds over ${MAX_PASSED.bytes / 2 ** 20} MiB or ${MAX_PASSED.files} files besides the Hamiltonian`,
    'Unpack it.',
    place,
  );
  // Waiting for each write bounds the memory.
  async function feed(): Promise<void> {
    let bytes = 0;
    for await (const chunk of chunks) {
      signal?.throwIfAborted();
      if ((bytes += chunk.length) > limit()) throw tooLarge;
      await writer.write(chunk);
    }
    await writer.close();
  }
  const feeding = feed().catch((reason: unknown) => writer.abort(reason).catch(() => undefined));
  try {
    for (let count = 0, next = await reader.read(); !next.done; next = await reader.read()) {
      if (++count > MAX_PASSED.files) throw tooLarge;
      yield* use(next.value);
    }
  } catch (error) {
    if (error instanceof InputError || signal?.aborted) throw error;
    throw new InputError('this is no whole tar archive', RESTORE_FILE, place);
  } finally {
    await reader.cancel(new Error('closed')).catch(() => undefined);
    await Promise.all([writer.abort().catch(() => undefined), feeding]);
  }
}

/** The paths of the plain files. A file that is larger than what may be passed over ends the list. */
export async function membersOf(archive: Source, limits: ReadLimits): Promise<string[]> {
  const names: string[] = [];
  const headers = fromEntries(
    archive,
    limits,
    () => MAX_PASSED.bytes,
    async function* ({ header, body }) {
      yield header;
      await passOver(body);
    },
  );
  let bytes = 0;
  for await (const { name, size, type } of headers) {
    if (type === 'file') names.push(name);
    if ((bytes += size) > MAX_PASSED.bytes / 2) break;
  }
  return names;
}

/** Reading goes on to the end of the archive, where the checksum of its compression is. */
export function memberSource(archive: Source, member: string, limits: ReadLimits): Source {
  const name = `${archive.name}/${member.replace(/^\.\//, '')}`;
  function stream(): AsyncGenerator<Uint8Array> {
    let own = 0;
    return fromEntries(
      archive,
      limits,
      () => MAX_PASSED.bytes + own,
      async function* ({ header, body }) {
        if (header.name !== member) return passOver(body);
        // A Hamiltonian takes more memory than its text.
        checkMemory(header.size, 'the file', limits, { file: name });
        own = header.size;
        yield* streamBytes({ name, stream: () => body });
      },
    );
  }
  return { name, stream };
}
