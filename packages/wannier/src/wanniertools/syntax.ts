// The layout of WannierTools' input: Fortran namelists, then cards that are read as list-directed input.
import { InputError, MAX_ORBITALS, readText, type Source, streamBytes, type Vec3 } from '@hall/core';
import { type Line, Namelist, parsePwInput, quoted, vectorOf, wordsOf } from '@hall/core/formats';
import { unlessRefused } from '../assemble/provenance.js';
import { classify } from '../files/kinds.js';

/** &TB_FILE is the first namelist, so only comments come before it. */
const HEAD = { lines: 200, bytes: 1 << 16 };

async function* headOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let left = HEAD.bytes;
  for await (const chunk of chunks) {
    yield chunk.subarray(0, left);
    if ((left -= chunk.length) <= 0) return;
  }
}

/** Whether a file is an input of WannierTools, by its content. A shell script that writes one is not. */
export async function isWannierToolsInput(source: Source): Promise<boolean> {
  const head = { name: source.name, stream: () => headOf(streamBytes(source)) };
  const found = readText(head, async (reader) => {
    for (let count = 0; count < HEAD.lines && (await reader.nextLine()); count++) {
      const text = reader.rest();
      if (/^&TB_FILE\b/i.test(text)) return true;
      if (/^#!|<<|\0/.test(text.replace(/^!.*/, ''))) break;
    }
    return false;
  });
  return (await unlessRefused(found)) ?? false;
}

/** The names of Wannier90's files tell that they are none. */
export async function inputsAmong(sources: readonly Source[]): Promise<Source[]> {
  const inputs: Source[] = [];
  for (const source of sources)
    if (!classify(source.name) && (await isWannierToolsInput(source))) inputs.push(source);
  return inputs;
}

const withoutStrings = (text: string): string => text.replace(/'[^']*'|"[^"]*"|!.*/g, '');

/** The `keys` of a namelist. Its other lines concern calculations that hall does not take over. */
export function namelistOf(typed: readonly Line[], name: string, keys: readonly string[]): Namelist {
  // Text that is copied from a manual has typographic quotes.
  const lines = typed.map((line) => ({ ...line, text: line.text.replace(/[‘’“”]/g, "'") }));
  const start = lines.findIndex(({ text }) => new RegExp(`^\\s*&${name}\\b`, 'i').test(text));
  if (start < 0) return new Namelist(name, { file: lines[0].file });
  const end = lines.findIndex(({ text }, i) => i >= start && /\/|&end\b/i.test(withoutStrings(text)));
  const body = lines.slice(start, end + 1);
  if (end < 0 || body.some(({ text }, i) => i > 0 && /^\s*&(?!end\b)/i.test(text)))
    throw new InputError(`&${name.toUpperCase()} does not end`, 'End it with "/".', lines[start]);
  const wanted = new RegExp(`\\b(${keys.join('|')})\\b`, 'i');
  const kept = body.map((line, i) => {
    if (wanted.test(withoutStrings(line.text))) return line;
    return { ...line, text: (i === 0 ? `&${name} ` : '') + (i === body.length - 1 ? '/' : '') };
  });
  return parsePwInput(kept).namelists.get(name)!;
}

const valuesOn = ({ text }: Line): string[] => wordsOf(text.replace(/[!#].*/, '').replace(/['"]/g, ''));

/** Each read starts on a new line, goes on until it has its values, and ignores the rest of its last line. */
export class Card {
  /** The line at which the last read began. */
  place: Line;

  private constructor(
    private readonly lines: readonly Line[],
    private cursor: number,
  ) {
    this.place = lines[cursor - 1];
  }

  static find(lines: readonly Line[], name: RegExp): Card | undefined {
    const at = lines.findIndex((line) => name.test(valuesOn(line)[0] ?? ''));
    return at < 0 ? undefined : new Card(lines, at + 1);
  }

  /** `3*1` stands for 1 1 1. */
  words(count: number, what: string): string[] {
    const words: string[] = [];
    while (words.length < count) {
      const line = this.lines[this.cursor++];
      if (!line) {
        throw new InputError(
          `the file ends before ${what}`,
          'Complete the card, or copy the file again if it is cut short.',
          this.lines.at(-1),
        );
      }
      if (words.length === 0) this.place = line;
      const [comma] = /(?<=^|\s)[+-]?\d+,\d+(?=\s+[-+\d])/.exec(line.text.replace(/[!#].*/, '')) ?? [];
      if (comma)
        throw new InputError(`${quoted(comma)} has a decimal comma`, 'Write decimals with a point.', line);
      for (const word of valuesOn(line)) {
        const [, repeats = '1', value = word] = /^(\d+)\*(.+)/.exec(word) ?? [];
        for (let left = Number(repeats); left > 0 && words.length < count; left--) words.push(value);
      }
    }
    return words;
  }

  counts(count: number, what: string, least: number): number[] {
    return this.words(count, what).map((word) => {
      if (/^\+?\d+$/.test(word) && Number(word) >= least && Number(word) <= MAX_ORBITALS) return Number(word);
      throw new InputError(
        `${quoted(word)} stands for ${what}`,
        `Give ${count === 1 ? 'a whole number' : `${count} whole numbers`} from ${least} to ${MAX_ORBITALS}.`,
        this.place,
      );
    });
  }

  vector(what: string, factor = 1): Vec3 {
    return vectorOf(this.words(3, what), what, this.place, factor);
  }

  /** A name and three numbers. */
  point(what: string): { name: string; vector: Vec3 } {
    const [name, ...numbers] = this.words(4, what);
    return { name, vector: vectorOf(numbers, what, this.place) };
  }

  /** Whether the word on the next line is of the first kind rather than the second. */
  choice(first: RegExp, second: RegExp, what: string, remedy: string): boolean {
    const [word] = this.words(1, what);
    if (first.test(word) || second.test(word)) return first.test(word);
    throw new InputError(`${quoted(word)} stands for ${what}`, remedy, this.place);
  }
}
