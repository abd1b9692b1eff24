import type { InputError } from '../errors.js';
import { parseFortranNumber } from './fortran-number.js';
import { LineReader, RESTORE_FILE } from './line-reader.js';
import type { Source } from './source.js';

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_CASE = 0x20;
const LETTER_D = 100;
const LETTER_E = 101;

/** The powers of ten that a double holds exactly, so that one division rounds correctly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const isSign = (byte: number): boolean => byte === MINUS || byte === PLUS;

/** Learns the constant width that a Fortran format gives to successive fields. */
class FieldWidth {
  private width = 0;
  private repeats = 0;

  see(width: number): void {
    this.repeats = width === this.width ? this.repeats + 1 : 0;
    this.width = width;
  }

  /** The width of the last three fields or more, if it is too wide to be typed by hand; else 0. */
  get fixed(): number {
    return this.repeats >= 2 && this.width >= 5 ? this.width : 0;
  }
}

/** Reads lines and the numbers on them, as Fortran programs write them, straight from the bytes. */
export class TextReader extends LineReader {
  /** Counted from the decimal point to the end of the number. */
  private readonly realWidth = new FieldWidth();
  private readonly integerWidth = new FieldWidth();
  private integerLine = 0;
  private integerEnd = 0;

  /** Reads an integer. Give the `columns` of its format, 5 for I5, to part fields that touch without a sign. */
  integer(columns = Infinity): number {
    const fieldStart = this.integerLine === this.line ? this.integerEnd : this.lineStart;
    this.atLineEnd();
    const { buffer, cursor: start } = this;
    const first = isSign(buffer[start]) ? start + 1 : start;
    let end = first;
    let value = 0;
    while (isDigit(buffer[end])) value = 10 * value + (buffer[end++] - ZERO);
    if (end - start > columns) {
      end = start + columns - ((start - this.lineStart) % columns);
      value = Number(this.decode(first, end));
    } else if (!this.endsWord(buffer[end]) && !isSign(buffer[end])) {
      throw this.notA('whole number');
    }
    if (end === first || value > Number.MAX_SAFE_INTEGER) throw this.notA('whole number');
    if (end === this.abruptEnd && end - fieldStart < this.integerWidth.fixed) throw this.cutShort();
    this.integerWidth.see(end - fieldStart);
    this.integerLine = this.line;
    this.cursor = this.integerEnd = end;
    return buffer[start] === MINUS ? 0 - value : value;
  }

  /** Reads a finite number. It may touch the next, and its exponent may have an E, a D or no letter. */
  number(): number {
    this.atLineEnd();
    const { buffer, cursor: start } = this;
    const first = isSign(buffer[start]) ? start + 1 : start;
    let end = first;
    let mantissa = 0;
    let byte = buffer[end];
    for (; isDigit(byte); byte = buffer[++end]) mantissa = 10 * mantissa + (byte - ZERO);
    const point = end;
    let power = 0;
    if (byte === POINT) {
      for (byte = buffer[++end]; isDigit(byte); byte = buffer[++end])
        mantissa = 10 * mantissa + (byte - ZERO);
      power = point + 1 - end;
    }
    if (point === first && power === 0) throw this.notA('number');

    const lettered = (byte | LOWER_CASE) === LETTER_E || (byte | LOWER_CASE) === LETTER_D;
    if (lettered || (end > point && isSign(byte) && this.isBareExponent(end + 1))) {
      if (lettered) end++;
      const negative = buffer[end] === MINUS;
      if (isSign(buffer[end])) end++;
      if (!isDigit(buffer[end])) throw this.notA('number');
      let exponent = 0;
      for (byte = buffer[end]; isDigit(byte); byte = buffer[++end]) exponent = 10 * exponent + (byte - ZERO);
      power += negative ? -exponent : exponent;
    }

    if (!this.endsWord(byte) && !isSign(byte)) {
      // A second point means that the next field fills its columns: the format tells where it starts.
      const { fixed } = this.realWidth;
      if (byte !== POINT || fixed === 0 || point + fixed > end) throw this.notA('number');
      return this.slowNumber(point + fixed);
    }
    if (end === this.abruptEnd && end - point < this.realWidth.fixed) throw this.cutShort();
    this.realWidth.see(end - point);
    if (mantissa > Number.MAX_SAFE_INTEGER || power < -22 || power > 22) return this.slowNumber(end);
    this.cursor = end;
    const size = power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power];
    return buffer[start] === MINUS ? -size : size;
  }

  /** Refuses a line that holds more than was read. */
  endLine(): void {
    if (this.atLineEnd()) return;
    throw this.error(
      `the line should end before "${this.shownWord()}"`,
      'Check that this is the right kind of file, and that no line was lost or added above.',
    );
  }

  /** Tells the exponent of `0.1-100` from the start of the next field in `0.1-100.5`. */
  private isBareExponent(start: number): boolean {
    let end = start;
    while (isDigit(this.buffer[end])) end++;
    return end > start && end - start <= 3 && (this.endsWord(this.buffer[end]) || isSign(this.buffer[end]));
  }

  private slowNumber(end: number): number {
    const value = parseFortranNumber(this.decode(this.cursor, end));
    if (value === undefined) throw this.notA('finite number');
    this.cursor = end;
    return value;
  }

  private shownWord(): string {
    return this.word().slice(0, 40).replace(/\p{C}/gu, '?');
  }

  private cutShort(): InputError {
    return this.error(
      'the last number is shorter than those before it, so the file is cut short',
      `${RESTORE_FILE} If the number is whole, end its line with a line break.`,
    );
  }

  private notA(kind: string): InputError {
    const word = this.shownWord();
    if (word.includes('*')) {
      return this.error(
        `"${word}" stands for a number too large for its Fortran format`,
        'The value is lost: check the run that wrote the file, or write it with a wider format.',
      );
    }
    if (/^[+-]?[\d.]*[+-]?(nan|inf)/i.test(word)) {
      return this.error(`"${word}" is not a finite number`, 'The run that wrote the file failed: repeat it.');
    }
    if (this.cursor === this.abruptEnd && /^[+-]?[\d.]*([de][+-]?)?$/i.test(word)) {
      return this.error('the file ends in the middle of a line, so it is cut short', RESTORE_FILE);
    }
    return this.error(
      word === '' ? `the line ends where a ${kind} should follow` : `"${word}" is not a ${kind}`,
      'Check that this is the right kind of file, and that no line was changed, lost or added.',
    );
  }
}

/** Opens a source as text, packed or not, lets `parse` read it, and releases it. */
export async function readText<Result>(
  source: Source,
  parse: (reader: TextReader) => Promise<Result>,
  { signal }: { readonly signal?: AbortSignal } = {},
): Promise<Result> {
  const reader = new TextReader(source, signal);
  try {
    return await parse(reader);
  } finally {
    await reader.close();
  }
}
