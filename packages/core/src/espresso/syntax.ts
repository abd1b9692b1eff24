// The layout of a pw.x input: namelists, then cards.
import { InputError } from '../errors.js';
import { type Line, quoted, withoutComment } from '../text/lines.js';
import { Namelist } from './namelist.js';

export interface Card {
  readonly heading: Line;
  /** What follows the name, in lower case and without brackets. Empty if nothing does. */
  readonly option: string;
  readonly rows: Line[];
}

export interface PwInput {
  readonly file?: string;
  /** By name in lower case, in the order of the file. */
  readonly namelists: ReadonlyMap<string, Namelist>;
  /** By name in upper case. */
  readonly cards: ReadonlyMap<string, Card>;
}

const CARD =
  /^(ATOMIC_(?:SPECIES|POSITIONS|FORCES|VELOCITIES)|(?:ADDITIONAL_)?K_POINTS|CELL_PARAMETERS|CONSTRAINTS|OCCUPATIONS|HUBBARD|SOLVENTS|TOTAL_CHARGE)\b(.*)/i;

/** A comment, the end of the namelist, a key with its "=", a value, or a stray character. */
const TOKEN =
  /(?<comment>!.*|^\s*#.*)|(?<end>\/|&end\b)|(?<key>[a-z]\w*\s*(?:\([^)]*\))?)\s*=|(?<value>'(?:[^']|'')*'|"(?:[^"]|"")*"|[^\s,/!='"&]+)|[^\s,]/gi;

/** `a(2) = x, y` sets a(2) and a(3), and `2*x` is x twice. */
function assign(namelist: Namelist, key: string, written: readonly Line[]): void {
  const values = written.flatMap((value) => {
    const [, repeats, text] = /^(\d{1,3})\*(.+)/.exec(value.text) ?? [];
    return repeats ? Array<Line>(Number(repeats)).fill({ ...value, text }) : [value];
  });
  if (values.length === 1) namelist.entries.set(key, values[0]);
  if (values.length <= 1) return;
  const [, name, first = '1'] = /^(\w+)(?:\((\d+)\))?$/.exec(key) ?? [];
  if (!name) throw new InputError(`${key} has several values`, 'Set each element by itself.', values[1]);
  values.forEach((value, i) => namelist.entries.set(`${name}(${Number(first) + i})`, value));
}

/** Fills a namelist from the text after its name, and returns how many lines it took. */
function readNamelist(namelist: Namelist, lines: readonly Line[]): number {
  const assignments: { key: string; values: Line[] }[] = [];
  for (const [index, line] of lines.entries()) {
    if (CARD.test(line.text.trim()) && !line.text.includes('=')) break;
    for (const match of line.text.matchAll(TOKEN)) {
      const { comment, end, key, value } = match.groups!;
      if (comment) continue;
      if (end) {
        for (const { key, values } of assignments) assign(namelist, key, values);
        if (withoutComment(line.text.slice(match.index + end.length)) === '') return index + 1;
        throw new InputError(
          `text follows the "/" that ends &${namelist.name}`,
          'Put paths in quotes, and write fractions as decimals.',
          line,
        );
      }
      if (key) assignments.push({ key: key.replace(/\s/g, '').toLowerCase(), values: [] });
      else if (value && assignments.length > 0) assignments.at(-1)!.values.push({ ...line, text: value });
      else {
        throw new InputError(
          `${quoted(line.text.slice(match.index))} does not belong in &${namelist.name}`,
          'Write name = value, close every quote, and end the namelist with "/".',
          line,
        );
      }
    }
  }
  throw new InputError(`&${namelist.name} does not end`, 'End it with "/".', namelist.place);
}

export function parsePwInput(lines: readonly Line[]): PwInput {
  const namelists = new Map<string, Namelist>();
  const cards = new Map<string, Card>();
  const twice = (name: string, line: Line) => new InputError(`${name} comes twice`, 'Keep one.', line);
  let card: Card | undefined;
  for (let index = 0; index < lines.length;) {
    const line = lines[index];
    const [, group, rest] = /^\s*&(\w+)(.*)/.exec(line.text) ?? [];
    if (group) {
      const namelist = new Namelist(group.toLowerCase(), line);
      if (namelists.has(namelist.name)) throw twice(`&${group}`, line);
      namelists.set(namelist.name, namelist);
      index += readNamelist(namelist, [{ ...line, text: rest }, ...lines.slice(index + 1)]);
      continue;
    }
    const text = withoutComment(line.text);
    const [, name, option] = CARD.exec(text) ?? [];
    if (name) {
      if (cards.has(name.toUpperCase())) throw twice(name, line);
      card = { heading: line, option: option.replace(/[\s(){}]/g, '').toLowerCase(), rows: [] };
      cards.set(name.toUpperCase(), card);
    } else if (text !== '') card?.rows.push({ ...line, text });
    index++;
  }
  return { file: lines[0].file, namelists, cards };
}

const missing = (what: string, { file }: PwInput) =>
  new InputError(`there is no ${what}`, 'Check that this is a whole input of pw.x.', { file });

export function requireNamelist(input: PwInput, name: string): Namelist {
  const namelist = input.namelists.get(name);
  if (!namelist) throw missing(`&${name} namelist`, input);
  return namelist;
}

/** A card that has just so many rows. */
export function requireCard(input: PwInput, name: string, rows: number): Card {
  const card = input.cards.get(name);
  if (!card) throw missing(`${name} card`, input);
  if (card.rows.length === rows) return card;
  throw new InputError(
    `${name} has ${card.rows.length} rows instead of ${rows}`,
    'Correct the card, or its count in &system.',
    card.heading,
  );
}
