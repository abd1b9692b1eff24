// Lines and raw bytes from one stream, since an OVF file mixes text with binary data.
import { InputError, type Source, streamBytes } from '@hall/core';
import { asciiCompatible } from '@hall/core/formats';

const [LF, CR] = [0x0a, 0x0d];
const MAX_LINE_BYTES = 1 << 26;

export class ByteReader {
  /** Counts from 1, and leaves out binary data. */
  line = 0;
  private buffer: Uint8Array = new Uint8Array();
  private at = 0;
  private readonly chunks: AsyncGenerator<Uint8Array, void, void>;
  private readonly decoder = new TextDecoder();

  constructor(
    private readonly source: Source,
    private readonly signal?: AbortSignal,
  ) {
    this.chunks = asciiCompatible(streamBytes(source));
  }

  error(problem: string, remedy: string): InputError {
    return new InputError(problem, remedy, { file: this.source.name, line: this.line || undefined });
  }

  /** The next line that is not blank, trimmed; undefined at the end. */
  async nextLine(): Promise<string | undefined> {
    for (;;) {
      const { buffer } = this;
      let end = this.at;
      while (end < buffer.length && buffer[end] !== LF && buffer[end] !== CR) end++;
      // A final CR may be the first half of CRLF.
      if (end >= buffer.length - Number(buffer[end] === CR)) {
        if (this.buffer.length - this.at > MAX_LINE_BYTES) {
          throw this.error('a line is longer than 64 MiB', 'Check that this is an OVF file.');
        }
        if (await this.refill()) continue;
        if (this.at >= this.buffer.length) return undefined;
      }
      const text = this.decoder.decode(this.buffer.subarray(this.at, end)).trim();
      this.at = end + (buffer[end] === CR && buffer[end + 1] === LF ? 2 : 1);
      this.line++;
      if (text) return text;
    }
  }

  /** Fills `target` with the next bytes; false if the file ends first. */
  async fill(target: Uint8Array): Promise<boolean> {
    for (let done = 0; done < target.length;) {
      if (this.at >= this.buffer.length && !(await this.refill())) return false;
      const part = this.buffer.subarray(this.at, this.at + target.length - done);
      target.set(part, done);
      done += part.length;
      this.at += part.length;
    }
    return true;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async refill(): Promise<boolean> {
    this.signal?.throwIfAborted();
    const next = await this.chunks.next();
    if (next.done) return false;
    const rest = this.buffer.subarray(this.at);
    this.buffer = new Uint8Array(rest.length + next.value.length);
    this.buffer.set(rest);
    this.buffer.set(next.value, rest.length);
    this.at = 0;
    return true;
  }
}
