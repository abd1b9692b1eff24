import { TextReader } from './text-reader.js';

const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 69;

const POWERS_OF_TEN = Float64Array.from({ length: 64 }, (_, power) => Number(`1e${power}`));

/** The lines of each call that `number` reads, so that it learns the width that a last line must have. */
const CAREFUL_LINES = 2;

/** Reads long runs of complex numbers, one on each line. */
export class PairReader extends TextReader {
  private words = new DataView(this.buffer.buffer);

  /** Fills `target` from the lines after the current one. Numbers of over 15 digits may be off in the last bit or two. */
  async pairs(target: Float64Array, expected: string): Promise<void> {
    for (let at = 0; at < target.length;) {
      if (!this.tryLine()) await this.requireLine(expected);
      at = this.bufferedPairs(target, at);
    }
  }

  private bufferedPairs(target: Float64Array, at: number): number {
    if (this.words.buffer !== this.buffer.buffer) this.words = new DataView(this.buffer.buffer);
    const quickFrom = this.abruptEnd < 0 ? 2 * CAREFUL_LINES : target.length;
    do {
      if (at < quickFrom || !this.quickNumber(target, at)) target[at] = this.number();
      if (at < quickFrom || !this.quickNumber(target, at + 1)) target[at + 1] = this.number();
      this.endLine();
      at += 2;
    } while (at < target.length && this.tryLine());
    return at;
  }

  /** Takes the usual form, as in -0.123456 or 1.234E-05, four decimals at a time. False for any other. */
  private quickNumber(target: Float64Array, index: number): boolean {
    const { buffer, words } = this;
    let at = this.cursor;
    while (buffer[at] === SPACE) at++;
    // Signs come at random, so arithmetic is quicker than a branch.
    const negative = +(buffer[at] === MINUS);
    at += negative;
    let mantissa = buffer[at] - ZERO;
    if (mantissa >>> 0 > 9 || buffer[at + 1] !== POINT || at + 32 > buffer.length) return false;
    const first = (at += 2);
    for (let digit = 0; digit < 20; digit += 4, at += 4) {
      const four = words.getInt32(at, true) ^ 0x30303030;
      if (((four + 0x76767676) | four) & 0x80808080) break;
      const twos = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
      mantissa = 1e4 * mantissa + (100 * (twos & 0xff) + (twos >> 16));
    }
    let byte = buffer[at];
    for (; (byte - ZERO) >>> 0 <= 9; byte = buffer[++at]) mantissa = 10 * mantissa + (byte - ZERO);
    let decimals = at - first;
    if (byte === LETTER_E) {
      const sign = buffer[at + 1];
      const tens = buffer[at + 2] - ZERO;
      const ones = buffer[at + 3] - ZERO;
      if ((sign !== MINUS && sign !== PLUS) || tens >>> 0 > 9 || ones >>> 0 > 9) return false;
      decimals += (sign === MINUS ? 1 : -1) * (10 * tens + ones);
      byte = buffer[(at += 4)];
    }
    if (!this.endsWord(byte) || decimals < 0 || decimals >= POWERS_OF_TEN.length) return false;
    target[index] = ((1 - 2 * negative) * mantissa) / POWERS_OF_TEN[decimals];
    this.cursor = at;
    return true;
  }
}
