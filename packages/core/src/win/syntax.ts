// The syntax of seed.win: keywords with values, and blocks between "begin name" and "end name".
import { BOHR } from '../constants.js';
import { InputError, type Place } from '../errors.js';
import { type Line, numbersOf, quoted, withoutComment } from '../text/lines.js';
import { valueWords } from './values.js';

export interface WinBlock extends Place {
  readonly lines: readonly Line[];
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
  readonly blocks: (WinBlock & { readonly name: string })[] = [];

  keyword(name: string): Line | undefined {
    const [first, ...others] = this.keywords.filter((entry) => entry.name === name);
    const rival = others.find(({ text }) => text.toLowerCase() !== first.text.toLowerCase());
    if (rival) throw new InputError(`${name} has another value on line ${first.line}`, 'Keep one.', rival);
    return first;
  }

  block(name: string): WinBlock | undefined {
    const [first, second] = this.blocks.filter((entry) => entry.name === name);
    if (second) throw new InputError(`line ${first.line} also begins ${name}`, 'Keep one block.', second);
    return first;
  }

  number(name: string): number | undefined {
    const entry = this.keyword(name);
    return entry && numbersOf(valueWords(entry, 1), 1, name, entry)[0];
  }

  logical(name: string): boolean | undefined {
    const entry = this.keyword(name);
    if (!entry) return undefined;
    const [value, ...others] = valueWords(entry, 1);
    // Wannier90 takes a t anywhere in the line for true, so a remark after false must have none.
    const isTrue = /t/i.test(entry.text);
    if (others.length === 0 && (isTrue ? /^\.?t(rue)?\.?$/i : /^\.?f(alse)?\.?$/i).test(value)) return isTrue;
    throw new InputError(
      `${name} is ${quoted(entry.text)}`,
      'Give true or false, and start a remark with !.',
      entry,
    );
  }
}

export function winEntries(lines: readonly Line[]): WinEntries {
  const entries = new WinEntries();
  let open: (Place & { name: string; lines: Line[] }) | undefined;
  for (const { text: whole, ...place } of lines) {
    const text = withoutComment(whole);
    if (text === '') continue;
    const [, edge, blockName] = /^(begin|end)[\s:=_]*(\w+)$/.exec(text.toLowerCase()) ?? [];
    if (open && !edge) {
      open.lines.push({ ...place, text });
    } else if (open) {
      if (edge !== 'end' || blockName !== open.name) break;
      open = undefined;
    } else if (edge === 'begin') {
      entries.blocks.push((open = { ...place, name: blockName, lines: [] }));
    } else if (edge) {
      throw new InputError(`${blockName} ends but never began`, `Add "begin ${blockName}" above.`, place);
    } else {
      const [, name, value] = /^([a-z]\w*)(?:[\s=:]+)(\S.*)$/i.exec(text) ?? [];
      if (!name) {
        throw new InputError(
          `${quoted(text)} is not a keyword with a value`,
          'Write "keyword = value", or start a comment with !.',
          place,
        );
      }
      entries.keywords.push({ ...place, name: name.toLowerCase(), text: value });
    }
  }
  if (!open) return entries;
  throw new InputError(
    `the block ${open.name} never ends`,
    `Add "end ${open.name}", or copy the file again if it is cut short.`,
    open,
  );
}
