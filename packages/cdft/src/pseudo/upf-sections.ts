// The <PP_…> sections of a UPF file. Version 1 is not XML, and many files of version 2 are not well formed.
import { InputError, type Place } from '@hall/core';
import { type Line, numbersOf, quoted, RESTORE_FILE } from '@hall/core/formats';

export class Section {
  readonly lines: Line[] = [];

  constructor(
    readonly name: string,
    readonly place: Place,
    private readonly attributes: ReadonlyMap<string, string>,
  ) {}

  text(key: string): string | undefined {
    return this.attributes.get(key);
  }

  flag(key: string): boolean {
    return this.logical(this.text(key) || 'F', key);
  }

  logical(text: string, what: string): boolean {
    if (/^\.?[tf]/i.test(text)) return /^\.?t/i.test(text);
    throw this.damaged(`has ${quoted(text)} for ${what}, instead of T or F`);
  }

  count(value: number, what: string): number {
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.damaged(`has ${value} for the number of ${what}`);
  }

  number(key: string): number {
    const text = this.text(key);
    if (text === undefined) throw this.damaged(`lacks ${key}`);
    return numbersOf([text], 1, key, this.place)[0];
  }

  /** The first words of one line. */
  words(index: number): string[] {
    if (!this.lines[index]) throw this.damaged('is cut short');
    return this.lines[index].text.trim().split(/[\s,]+/);
  }

  numberAt(index: number, word = 0): number {
    return numbersOf(
      this.words(index).slice(word, word + 1),
      1,
      `a number of ${this.name}`,
      this.lines[index],
    )[0];
  }

  /** `count` numbers that fill the lines from `first` on, and the line that follows them. */
  read(count: number, first: number): { values: number[]; next: number } {
    const values: number[] = [];
    let next = first;
    while (values.length < count) for (const value of this.numbersAt(next++)) values.push(value);
    if (values.length === count) return { values, next };
    throw this.damaged(`has more than the ${count} numbers that are announced`);
  }

  /** All its numbers, whose count must be one of `sizes`: one too many may have shifted the others. */
  whole(...sizes: number[]): number[] {
    const values = this.lines.flatMap((_, line) => this.numbersAt(line));
    if (sizes.includes(values.length)) return values;
    throw this.damaged(`holds ${values.length} numbers instead of ${sizes[0]}`);
  }

  damaged(problem: string): InputError {
    return new InputError(`${this.name} ${problem}`, RESTORE_FILE, this.place);
  }

  /** A minus sign can touch the number before it. */
  private numbersAt(line: number): number[] {
    const words = this.words(line)
      .flatMap((word) => word.split(/(?<=\d)(?=-\d*\.)/))
      .filter(Boolean);
    return numbersOf(words, words.length, `a line of ${this.name}`, this.lines[line]);
  }
}

export class Sections {
  private readonly list: Section[] = [];

  constructor(private readonly source: readonly Line[]) {
    const text = source.map((line) => line.text).join('\n');
    const open: Section[] = [];
    let [done, line] = [0, 0];
    const advance = (to: number, owner?: Section) => {
      const pieces = text.slice(done, to).split('\n');
      pieces.forEach((piece, i) => piece.trim() && owner?.lines.push({ ...source[line + i], text: piece }));
      [done, line] = [to, line + pieces.length - 1];
    };
    const tags = /<!--[^]*?-->|<PP_INFO>[^]*?<\/PP_INFO>|<(\/?)(PP_[\w.]+)((?:"[^"]*"|'[^']*'|[^<>"'])*)>/gi;
    for (const { 0: whole, 1: closes, 2: name, 3: rest, index } of text.matchAll(tags)) {
      advance(index, open.at(-1));
      if (closes) open.pop();
      else if (name) {
        const pairs = [...rest.matchAll(/(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
        const attributes = new Map(pairs.map(([, key, a, b]) => [key.toLowerCase(), (a ?? b).trim()]));
        const section = new Section(name.toUpperCase(), source[line], attributes);
        this.list.push(section);
        if (!rest.endsWith('/')) open.push(section);
      }
      advance(index + whole.length);
    }
    if (open.length > 0) throw open.at(-1)!.damaged('does not end');
  }

  /** Those called `name`, or `name` with a number after a point. */
  all(name: string): Section[] {
    return this.list.filter((section) => section.name.replace(/\.\d+$/, '') === name);
  }

  one(name: string): Section {
    const [section] = this.all(name);
    if (section) return section;
    const { file, text } = this.source[0];
    if (this.list.length > 0) throw new InputError(`there is no ${name}`, RESTORE_FILE, { file });
    throw new InputError(
      `this is not a UPF file: it starts with ${quoted(text)}`,
      "Convert it with Quantum ESPRESSO's upfconv.x, or take a UPF file.",
      { file },
    );
  }
}
