// The syntax of seed.win: keywords with values, and blocks between "begin name" and "end name".
import { BOHR, InputError, parseFortranNumber, type Place, readText, type Source } from '@hall/core';
import type { ReadLimits } from '../memory.js';

/** A piece of text without comments, and where it stands. */
export interface Line extends Place {
  readonly text: string;
}

export interface Block extends Place {
  readonly lines: readonly Line[];
}

export const withoutComment = (text: string): string => text.replace(/[!#].*/, '').trim();

/** Fortran's list input parts values by blanks or commas. */
export const wordsOf = (text: string): string[] => text.split(/[\s,]+/).filter((word) => word !== '');

/** Exactly `count` numbers from some words of a line. */
export function numbersOf(words: readonly string[], count: number, what: string, place: Place): number[] {
  const numbers = words.map(parseFortranNumber).filter((value) => value !== undefined);
  if (words.length === count && numbers.length === count) return numbers;
  throw new InputError(
    `${what} is "${words.join(' ').slice(0, 80)}"`,
    `Give ${count === 1 ? 'one number' : `${count} numbers`}, with a point for decimals and no unit.`,
    place,
  );
}

/** Takes the optional first line of a block, `bohr` or `ang`, as a factor to Å. */
export function splitUnit(lines: readonly Line[]): { toAngstrom: number; lines: readonly Line[] } {
  const unit = /^(bohrs?|ang\w*)$/i.exec(lines[0]?.text ?? '')?.[0];
  if (!unit) return { toAngstrom: 1, lines };
  return { toAngstrom: /^b/i.test(unit) ? BOHR : 1, lines: lines.slice(1) };
}

/** The keywords and blocks of a file, by lower-case name. Only those asked for are checked. */
export class WinEntries {
  readonly keywords: (Line & { readonly name: string })[] = [];
  readonly blocks: (Block & { readonly name: string })[] = [];

  keyword(name: string): Line | undefined {
    const [first, ...others] = this.keywords.filter((entry) => entry.name === name);
    const rival = others.find(({ text }) => text.toLowerCase() !== first.text.toLowerCase());
    if (rival) throw new InputError(`${name} has another value on line ${first.line}`, 'Keep one.', rival);
    return first;
  }

  block(name: string): Block | undefined {
    const [first, second] = this.blocks.filter((entry) => entry.name === name);
    if (second) throw new InputError(`line ${first.line} also begins ${name}`, 'Keep one block.', second);
    return first;
  }

  number(name: string): number | undefined {
    const entry = this.keyword(name);
    return entry && numbersOf(wordsOf(entry.text), 1, name, entry)[0];
  }

  logical(name: string): boolean | undefined {
    const entry = this.keyword(name);
    if (!entry) return undefined;
    if (/^\.?(t|true|f|false)\.?,?$/i.test(entry.text)) return /t/i.test(entry.text);
    throw new InputError(`${name} is "${entry.text}"`, 'Give true or false.', entry);
  }
}

export function readWinEntries(source: Source, limits: ReadLimits): Promise<WinEntries> {
  return readText(
    source,
    async (reader) => {
      const entries = new WinEntries();
      let open: (Place & { name: string; lines: Line[] }) | undefined;
      await reader.requireLine('the first keyword');
      do {
        const text = withoutComment(reader.rest());
        if (text === '') continue;
        const place = { file: reader.name, line: reader.line };
        const [, edge, blockName] = /^(begin|end)[\s:=_]*(\w+)$/.exec(text.toLowerCase()) ?? [];
        if (open && !edge) {
          open.lines.push({ ...place, text });
        } else if (open) {
          if (edge !== 'end' || blockName !== open.name) break;
          open = undefined;
        } else if (edge === 'begin') {
          entries.blocks.push((open = { ...place, name: blockName, lines: [] }));
        } else if (edge) {
          throw reader.error(`${blockName} ends but never began`, `Add "begin ${blockName}" above.`);
        } else {
          const [, name, value] = /^([a-z]\w*)(?:[\s=:]+)(\S.*)$/i.exec(text) ?? [];
          if (!name) {
            throw reader.error(
              `"${text.slice(0, 40).replace(/\p{C}/gu, '?')}" is not a keyword with a value`,
              'Write "keyword = value", or start a comment with !.',
            );
          }
          entries.keywords.push({ ...place, name: name.toLowerCase(), text: value });
        }
      } while (reader.tryLine() || (await reader.nextLine()));
      if (!open) return entries;
      throw new InputError(
        `the block ${open.name} never ends`,
        `Add "end ${open.name}", or copy the file again if it is cut short.`,
        open,
      );
    },
    limits,
  );
}
