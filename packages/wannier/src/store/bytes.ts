// Little-endian numbers and variable-length integers.

export class ByteWriter {
  private bytes = new Uint8Array(1 << 12);
  private view = new DataView(this.bytes.buffer);
  private length = 0;

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  float(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  /** Seven bits to a byte, lowest first; the top bit says that more follow. */
  unsigned(value: number): void {
    this.reserve(8);
    for (; value >= 128; value = Math.floor(value / 128)) this.bytes[this.length++] = 128 + (value % 128);
    this.bytes[this.length++] = value;
  }

  /** 0, −1, 1, −2, … become 0, 1, 2, 3, … */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(Math.ceil(1.5 * (this.length + count)));
    larger.set(this.finish());
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** Throws a RangeError past the end. */
export class ByteReader {
  private readonly view: DataView;
  private offset = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  raw(count: number): Uint8Array {
    if (count > this.remaining) throw new RangeError('the data end early');
    return this.bytes.subarray(this.offset, (this.offset += count));
  }

  float(): number {
    this.offset += 8;
    return this.view.getFloat64(this.offset - 8, true);
  }

  unsigned(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 49; scale *= 128) {
      const byte = this.view.getUint8(this.offset++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('an integer is too long');
  }

  signed(): number {
    const value = this.unsigned();
    const half = Math.floor(value / 2);
    return value === 2 * half ? half : -half - 1;
  }
}
