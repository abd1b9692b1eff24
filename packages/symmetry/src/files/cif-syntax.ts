// The syntax of CIF 1.1 and 2.0. Real files have faults in entries that hall never needs, so a fault is
// reported only when its tag is asked for.
import { InputError, type Place } from '@hall/core';
import type { Line } from '@hall/core/formats';

/** A value, with its tag as the file spells it. */
export interface CifValue extends Line {
  readonly tag: string;
  /** Whether the file ends with it. */
  readonly last?: boolean;
}

interface Token extends Line {
  /** Only a bare word can be a tag or a keyword. */
  readonly bare: boolean;
}

/** A tag with its value, or a loop. */
interface Table extends Place {
  readonly tags: string[];
  readonly values: Omit<CifValue, 'tag'>[];
  readonly loop: boolean;
}

/** A comment, a string, a list or a word. A quote ends a string only before a blank, as in 'P n' m a''. */
const TOKEN = /#.*|('''|"""|'|")(.*?)(?:\1(?=\s|$)|$)|([[{][^\]}]*[\]}](?: ?[\]}])*(?=\s|$))|\S+/g;

function* tokensOf(lines: readonly Line[]): Generator<Token> {
  for (let at = 0; at < lines.length; at++) {
    let { text } = lines[at];
    if (text.startsWith(';')) {
      const start = lines[at];
      const parts = [text.slice(1)];
      while (++at < lines.length && !lines[at].text.startsWith(';')) parts.push(lines[at].text);
      if (at === lines.length) {
        throw new InputError(
          'the text block never ends',
          'Close it with a line that starts with ";".',
          start,
        );
      }
      yield { ...start, text: parts.join('\n').trim(), bare: false };
      text = lines[at].text.slice(1);
    }
    for (const [word, , string, list] of text.matchAll(TOKEN)) {
      if (!word.startsWith('#'))
        yield { ...lines[at], text: string ?? word, bare: (string ?? list) === undefined };
    }
  }
}

/** Merges the two generations of tags, `_a.b_c` and `_a_b_c`. */
const plainTag = (tag: string): string => tag.toLowerCase().replaceAll('.', '_');

export const isUnknown = ({ text }: Line): boolean => text === '?' || text === '.';

export class CifBlock {
  readonly tables: Table[] = [];

  constructor(readonly start: Line) {}

  /** The values of the first of these tags that the block has. */
  column(...names: string[]): CifValue[] | undefined {
    for (const name of names) {
      const [table, rival] = this.tables.filter(({ tags }) => tags.map(plainTag).includes(name));
      if (!table) continue;
      const { tags, values, loop } = table;
      const index = tags.map(plainTag).indexOf(name);
      const tag = tags[index];
      if (rival) throw new InputError(`${tag} is also given on line ${table.line}`, 'Keep one.', rival);
      if (loop ? values.length % tags.length !== 0 : values.length !== 1) throw miscount(table, tag);
      return values.filter((_, i) => i % tags.length === index).map((value) => ({ ...value, tag }));
    }
    return undefined;
  }

  /** The values of every tag that matches. */
  valuesOf(pattern: RegExp): CifValue[] {
    return this.tables.flatMap(({ tags, values }) => {
      const wanted = tags.map((tag) => pattern.test(plainTag(tag)));
      return values.flatMap((value, i) =>
        wanted[i % tags.length] ? [{ ...value, tag: tags[i % tags.length] }] : [],
      );
    });
  }

  /** Whether the block has a value, other than `?` and `.`, for a tag that matches; if so, where. */
  findTag(pattern: RegExp): CifValue | undefined {
    for (const { tags, values } of this.tables) {
      const index = tags.findIndex(
        (tag, i) => pattern.test(plainTag(tag)) && values[i] && !isUnknown(values[i]),
      );
      if (index >= 0) return { ...values[index], tag: tags[index] };
    }
    return undefined;
  }
}

function miscount(table: Table, tag: string): InputError {
  const { tags, values, loop } = table;
  if (!loop) return new InputError(`${tag} has ${values.length} values`, 'Give it one.', table);
  const counts = new Map<number | undefined, number>();
  for (const { line } of values) counts.set(line, (counts.get(line) ?? 0) + 1);
  return new InputError(
    `the loop of ${tag} has ${values.length} values, which do not fill rows of ${tags.length}`,
    'Give every row a value for each tag, and copy the file again if it is cut short.',
    values.find(({ line }) => counts.get(line) !== tags.length),
  );
}

export function cifBlocks(lines: readonly Line[]): CifBlock[] {
  const blocks = [new CifBlock(lines[0])];
  for (const { bare, ...token } of tokensOf(lines)) {
    const { tables } = blocks.at(-1)!;
    const table = tables.at(-1);
    if (bare && /^data_/i.test(token.text)) {
      blocks.push(new CifBlock(token));
    } else if (bare && /^loop_$/i.test(token.text)) {
      tables.push({ ...token, tags: [], values: [], loop: true });
    } else if (!bare || !token.text.startsWith('_')) {
      table?.values.push(token);
    } else if (table?.loop && table.values.length === 0) {
      table.tags.push(token.text);
    } else {
      tables.push({ ...token, tags: [token.text], values: [], loop: false });
    }
  }
  const values = blocks.at(-1)!.tables.at(-1)?.values;
  if (values?.length) values.push({ ...values.pop()!, last: true });
  return blocks;
}
