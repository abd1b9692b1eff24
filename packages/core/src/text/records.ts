// Fortran's unformatted files. Each record stands between two markers that give its length. A long record is
// split into parts, and a negative opening marker says that another part follows.
import { InputError } from '../errors.js';
import { RESTORE_FILE } from './line-reader.js';
import { type Source, streamBytes } from './source.js';

/** Far above the length of the comment that opens a file. */
const MAX_FIRST_RECORD = 1024;
const HEAD_BYTES = MAX_FIRST_RECORD + 16;

export interface RecordLayout {
  readonly markerBytes: 4 | 8;
  readonly littleEndian: boolean;
}

const LAYOUTS = ([4, 8] as const).flatMap((markerBytes) =>
  [true, false].map((littleEndian) => ({ markerBytes, littleEndian })),
);

function markerAt(bytes: Uint8Array, at: number, { markerBytes, littleEndian }: RecordLayout): number {
  if (at + markerBytes > bytes.length) return NaN;
  const view = new DataView(bytes.buffer, bytes.byteOffset + at);
  return markerBytes === 4 ? view.getInt32(0, littleEndian) : Number(view.getBigInt64(0, littleEndian));
}

/** The layout in which the markers of the first record agree. Undefined for text. */
export async function findRecordLayout(source: Source): Promise<RecordLayout | undefined> {
  const bytes: number[] = [];
  for await (const chunk of streamBytes(source)) {
    if (bytes.push(...chunk.subarray(0, HEAD_BYTES - bytes.length)) === HEAD_BYTES) break;
  }
  const head = Uint8Array.from(bytes);
  const found = LAYOUTS.find((layout) => {
    const length = Math.abs(markerAt(head, 0, layout));
    return length > 0 && length === Math.abs(markerAt(head, layout.markerBytes + length, layout));
  });
  // UTF-16 has zero bytes too, but not two in a row.
  if (found || !head.some((byte, at) => byte === 0 && head[at + 1] === 0)) return found;
  throw new InputError(
    'the file is neither text nor a sequence of Fortran records',
    'Copy it again, in binary mode, or convert it to text with w90chk2chk.x or w90spn2spn.x where it was written.',
    { file: source.name },
  );
}

export class RecordReader {
  private readonly chunks: ReturnType<typeof streamBytes>;
  private chunk: Uint8Array = new Uint8Array();
  /** The bytes taken so far, as a double, which counts far beyond 4 GB. */
  private offset = 0;
  private what = '';
  private part = { length: 0, left: 0, continued: false };

  constructor(
    private readonly source: Source,
    private readonly layout: RecordLayout,
    private readonly signal?: AbortSignal,
  ) {
    this.chunks = streamBytes(source);
  }

  async record<Value>(what: string, read: () => Promise<Value>): Promise<Value> {
    this.what = what;
    await this.openPart();
    const value = await read();
    while (this.part.left === 0 && this.part.continued) await this.nextPart();
    if (this.part.left > 0) throw this.wrongLength('longer');
    await this.closePart();
    return value;
  }

  async comment(): Promise<void> {
    await this.record('the comment', () => this.text());
  }

  async text(): Promise<string> {
    let text = '';
    for (;;) {
      if (text.length + this.part.left > MAX_FIRST_RECORD) throw this.wrongLength('longer');
      text += String.fromCharCode(...(await this.take(this.part.left)));
      if (!this.part.continued) return text.trim();
      await this.nextPart();
    }
  }

  async integers(count: number): Promise<number[]> {
    const view = new DataView((await this.take(4 * count)).buffer);
    return Array.from({ length: count }, (_, i) => view.getInt32(4 * i, this.layout.littleEndian));
  }

  async reals(count: number): Promise<Float64Array> {
    const { buffer } = await this.take(8 * count);
    const [view, values] = [new DataView(buffer), new Float64Array(buffer)];
    const { littleEndian } = this.layout;
    for (let i = 0; i < count; i++) {
      values[i] = view.getFloat64(8 * i, littleEndian);
      if (!Number.isFinite(values[i])) {
        throw this.error(`${this.what} holds ${values[i]}`, 'The run that wrote the file failed: repeat it.');
      }
    }
    return values;
  }

  complexes(count: number): Promise<Float64Array> {
    return this.reals(2 * count);
  }

  /** Reading to the end also verifies the checksum of a packed file. */
  async end(): Promise<void> {
    if (await this.hasBytes()) throw this.error(`the file goes on after ${this.what}`, RESTORE_FILE);
  }

  error(problem: string, remedy: string): InputError {
    return new InputError(`at byte ${this.offset}, ${problem}`, remedy, { file: this.source.name });
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private wrongLength(than: 'longer' | 'shorter'): InputError {
    return this.error(
      `the record of ${this.what} is ${than} than it should be`,
      `Check that this is the right kind of file, of the same run as the others, and written with 4-byte integers (by Wannier90 2 or later, if it is one of Wannier90's). ${RESTORE_FILE}`,
    );
  }

  /** The next bytes of the record, across its parts. */
  private async take(count: number): Promise<Uint8Array> {
    if (count > this.part.left && !this.part.continued) throw this.wrongLength('shorter');
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count;) {
      if (this.part.left === 0) await this.nextPart();
      const length = Math.min(this.part.left, count - filled);
      await this.fill(bytes.subarray(filled, (filled += length)));
      this.part.left -= length;
    }
    return bytes;
  }

  private async marker(): Promise<number> {
    const bytes = new Uint8Array(this.layout.markerBytes);
    await this.fill(bytes);
    return markerAt(bytes, 0, this.layout);
  }

  private async openPart(): Promise<void> {
    const marker = await this.marker();
    this.part = { length: Math.abs(marker), left: Math.abs(marker), continued: marker < 0 };
  }

  private async closePart(): Promise<void> {
    if (Math.abs(await this.marker()) === this.part.length) return;
    throw this.error(`the markers around ${this.what} differ, so the file is damaged`, RESTORE_FILE);
  }

  private async nextPart(): Promise<void> {
    if (!this.part.continued) throw this.wrongLength('shorter');
    await this.closePart();
    await this.openPart();
  }

  private async hasBytes(): Promise<boolean> {
    while (this.chunk.length === 0) {
      this.signal?.throwIfAborted();
      const next = await this.chunks.next();
      if (next.done) return false;
      this.chunk = next.value;
    }
    return true;
  }

  private async fill(target: Uint8Array): Promise<void> {
    for (let filled = 0; filled < target.length;) {
      if (this.chunk.length === 0 && !(await this.hasBytes())) {
        throw this.error(`the file ends within ${this.what}, so it is cut short`, RESTORE_FILE);
      }
      const piece = this.chunk.subarray(0, target.length - filled);
      target.set(piece, filled);
      this.chunk = this.chunk.subarray(piece.length);
      filled += piece.length;
      this.offset += piece.length;
    }
  }
}
