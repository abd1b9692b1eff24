// The values of a Fortran namelist.
import { InputError, type Place } from '../errors.js';
import { type Line, numbersOf, quoted } from '../text/lines.js';

/** Text as a Fortran literal. */
export const fortranString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export class Namelist {
  /** Each value as written, under a key in lower case without blanks, such as `celldm(1)`. */
  readonly entries = new Map<string, Line>();

  constructor(
    readonly name: string,
    readonly place: Place,
  ) {}

  /** An array's name alone stands for its first element. */
  get(key: string): Line | undefined {
    const second = this.entries.get(`${key}(2)`);
    if (second)
      throw new InputError(`${key} has several values`, 'Give one, with a point for decimals.', second);
    return this.entries.get(key) ?? this.entries.get(key.replace(/\(1\)$/, ''));
  }

  number(key: string): number | undefined {
    const entry = this.get(key);
    return entry && numbersOf([entry.text], 1, key, entry)[0];
  }

  requiredNumber(key: string): number {
    const value = this.number(key);
    if (value !== undefined) return value;
    throw new InputError(`&${this.name} lacks ${key}`, 'Add it.', this.place);
  }

  string(key: string): string | undefined {
    const text = this.get(key)?.text;
    if (text === undefined || !/^['"]/.test(text)) return text;
    return text.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
  }

  logical(key: string): boolean | undefined {
    const entry = this.get(key);
    if (!entry) return undefined;
    if (/^\.?[tf]/i.test(entry.text)) return /^\.?t/i.test(entry.text);
    throw new InputError(`${key} is ${quoted(entry.text)}`, 'Give .true. or .false.', entry);
  }
}
