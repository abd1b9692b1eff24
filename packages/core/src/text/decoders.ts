import { InputError } from '../errors.js';
import { type Chunks, chunksOfStream } from './chunks.js';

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
