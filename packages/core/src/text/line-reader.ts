import { InputError } from '../errors.js';
import type { Chunks } from './chunks.js';
import { asciiCompatible } from './encoding.js';
import { type Source, streamBytes } from './source.js';

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const MAX_LINE_BYTES = 1 << 26;

const decoder = new TextDecoder();

export const RESTORE_FILE = 'Copy the file again, or rerun the program that wrote it.';

/** Steps through the lines of a source that are not blank, holding only a chunk of it at a time. */
export class LineReader {
  readonly name: string;
  /** The number of the current line, from 1. */
  line = 0;

  protected buffer = new Uint8Array(1 << 16);
  protected cursor = 0;
  protected lineStart = 0;
  /** Where the text ends in the buffer, if it does so without a line break. */
  protected abruptEnd = -1;

  private readonly chunks: Chunks;
  /** The buffer holds whole lines up to here, so a scan always meets a line break first. */
  private wholeLinesEnd = 0;
  private filled = 0;
  private insideLine = false;
  private exhausted = false;

  constructor(
    source: Source,
    private readonly signal?: AbortSignal,
  ) {
    this.name = source.name;
    this.chunks = asciiCompatible(streamBytes(source));
  }

  /**
   * Moves to the next line if it is already in memory. A promise per line would cost more than the
   * parsing, so loops say `if (!reader.tryLine()) await reader.requireLine(…)`.
   */
  tryLine(): boolean {
    const { buffer, wholeLinesEnd } = this;
    let at = this.cursor;
    for (;;) {
      if (this.insideLine) {
        while (buffer[at] !== LF && buffer[at] !== CR) at++;
        at += buffer[at] === CR && at + 1 < wholeLinesEnd && buffer[at + 1] === LF ? 2 : 1;
      }
      this.cursor = this.lineStart = at;
      this.insideLine = at < wholeLinesEnd;
      if (!this.insideLine) return false;
      this.line++;
      if (!this.atLineEnd()) return true;
      at = this.cursor;
    }
  }

  /** Moves to the next line. False at the end of the text. */
  async nextLine(): Promise<boolean> {
    while (!this.tryLine()) {
      if (this.exhausted) return false;
      await this.refill();
    }
    return true;
  }

  /** Moves to the next line, and refuses a text that ends where `expected` should come. */
  async requireLine(expected: string): Promise<void> {
    if (await this.nextLine()) return;
    if (this.line === 0)
      throw new InputError('the file is empty', RESTORE_FILE, { file: this.name, line: 1 });
    throw this.error(`the file ends before ${expected}, so it is cut short`, RESTORE_FILE);
  }

  /** Skips blanks, and tells whether the line has nothing more. */
  atLineEnd(): boolean {
    const { buffer } = this;
    let at = this.cursor;
    let byte = buffer[at];
    while (byte === SPACE || byte === TAB) byte = buffer[++at];
    this.cursor = at;
    return byte === LF || byte === CR;
  }

  /** What is left of the line, trimmed, without consuming it. Bytes that are not UTF-8 become U+FFFD. */
  rest(): string {
    return this.decode(this.cursor, this.lineEnd()).trim();
  }

  /** The current line from its first column, without the blanks at its end. */
  wholeLine(): string {
    return this.decode(this.lineStart, this.lineEnd()).trimEnd();
  }

  /** Reads up to the next blank. Empty at the end of the line. */
  word(): string {
    this.atLineEnd();
    const start = this.cursor;
    while (!this.endsWord(this.buffer[this.cursor])) this.cursor++;
    return this.decode(start, this.cursor);
  }

  /** An error that names the file and the current line. */
  error(problem: string, remedy: string): InputError {
    return new InputError(problem, remedy, { file: this.name, line: this.line });
  }

  /** Releases the source. */
  async close(): Promise<void> {
    await this.chunks.return();
  }

  protected endsWord(byte: number): boolean {
    return byte === SPACE || byte === LF || byte === CR || byte === TAB;
  }

  protected decode(start: number, end: number): string {
    return decoder.decode(this.buffer.subarray(start, end));
  }

  private lineEnd(): number {
    let end = this.cursor;
    while (this.buffer[end] !== LF && this.buffer[end] !== CR) end++;
    return end;
  }

  private async refill(): Promise<void> {
    this.signal?.throwIfAborted();
    const kept = this.filled - this.wholeLinesEnd;
    if (kept > MAX_LINE_BYTES) {
      this.line++;
      throw this.error('the line is longer than 64 MiB', 'Check that this is a text file.');
    }
    const next = await this.chunks.next().catch((error: unknown) => {
      // Damaged compression shows at the line that was reached.
      throw error instanceof InputError && this.line > 0 ? this.error(error.problem, error.remedy) : error;
    });
    this.buffer.copyWithin(0, this.wholeLinesEnd, this.filled);
    this.cursor = this.wholeLinesEnd = 0;
    this.filled = kept;
    if (next.done) {
      this.exhausted = true;
      if (kept === 0) return;
      if (this.buffer[kept - 1] !== CR) this.abruptEnd = kept;
      this.append(Uint8Array.of(LF));
    } else {
      this.append(next.value);
    }
    // A final CR may be the first half of CRLF, so its line waits for the next chunk.
    const last = this.filled - (this.buffer[this.filled - 1] === CR ? 2 : 1);
    for (let at = last; at >= Math.max(kept - 1, 0); at--) {
      if (this.buffer[at] !== LF && this.buffer[at] !== CR) continue;
      this.wholeLinesEnd = at + 1;
      break;
    }
  }

  private append(chunk: Uint8Array): void {
    if (this.filled + chunk.length > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.filled + chunk.length));
      larger.set(this.buffer.subarray(0, this.filled));
      this.buffer = larger;
    }
    this.buffer.set(chunk, this.filled);
    this.filled += chunk.length;
  }
}
