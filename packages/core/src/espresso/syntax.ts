// The layout of a pw.x input: namelists, then cards.
import { InputError } from '../errors.js';
import { type Line, quoted, withoutComment, wordsOf } from '../text/lines.js';
import { Namelist } from './namelist.js';

export interface Card {
  readonly heading: Line;
  /** What follows the name, in lower case and without brackets. Empty if nothing does. */
  readonly option: string;
  readonly rows: Line[];
}

interface Assignment {
  readonly key: string;
  readonly place: Line;
  readonly values: Line[];
  /** Since the last value. */
  commas: number;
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

/** A comment, the end of the namelist, a key with its "=", a value, a comma, or a stray character. */
const TOKEN =
  /(?<comment>!.*|^\s*#.*)|(?<end>\/|[&$]end\b)|(?<key>[a-z]\w*\s*(?:\([^)]*\))?)\s*=|(?<value>'(?:[^']|'')*'|"(?:[^"]|"")*"|[^\s,/!='"&]+)|(?<comma>,)|\S/gi;

/** What may follow the end of a namelist. */
const SECOND_END = /^(?:[\s,/]|[&$]end\b)*$/i;

/** What a relaxation prints around its cards, and the end of a shell's here-document. pw.x passes over them. */
const PASTED =
  /^(?:(?:Begin|End) final coordinates$|new unit-cell volume\s*=|density\s*=.*g\/cm|EOF$|\/$|[&$]end$)/i;

/** pw.x would pass over a unit at the end of a row, and use that of the heading. */
const UNIT = /^\(?(?:ang|Å|bohr|a\.?u|nm|alat|crystal)/iu;

/** Fortran reads 5,42 as two numbers. In a card 4,4,4 is a list, and so is 0,0.5 anywhere. */
const DECIMAL_COMMA = {
  namelist: /^(?:\d+\*)?[+-]?\d+,\d+(?:[ed][+-]?\d+)?(?![\d.*])/i,
  card: /(?<=^|\s)[+-]?\d+,\d+(?:[ed][+-]?\d+)?(?=,?(?:\s|$))/i,
};

function setOnce(namelist: Namelist, key: string, value: Line): void {
  const name = key.replace(/\(1\)$/, '');
  const known = namelist.entries.get(name) ?? namelist.entries.get(`${name}(1)`);
  if (known && known.text.toLowerCase() !== value.text.toLowerCase())
    throw new InputError(
      `${key} is set twice, to ${quoted(known.text)} and to ${quoted(value.text)}`,
      'Keep one, and write decimals with a point.',
      value,
    );
  namelist.entries.set(key, value);
}

/** `a(2) = x, y` sets a(2) and a(3), and `2*x` is x twice. */
function assign(namelist: Namelist, { key, place, values: written }: Assignment): void {
  const values = written.flatMap((value) => {
    const [, repeats, text] = /^(\d{1,3})\*(.+)/.exec(value.text) ?? [];
    return repeats ? Array<Line>(Number(repeats)).fill({ ...value, text }) : [value];
  });
  if (values.length === 0) throw new InputError(`${key} has no value`, 'Give one, or remove it.', place);
  if (values.length === 1) return setOnce(namelist, key, values[0]);
  const [, name, first = '1'] = /^(\w+)(?:\((\d+)\))?$/.exec(key) ?? [];
  if (!name) throw new InputError(`${key} has several values`, 'Set each element by itself.', values[1]);
  values.forEach((value, i) => setOnce(namelist, `${name}(${Number(first) + i})`, value));
}

/** `rest` is the line from the value on. */
function addValue({ key, values, commas }: Assignment, value: Line, rest: string): void {
  const [number] = DECIMAL_COMMA.namelist.exec(rest) ?? [];
  if (number)
    throw new InputError(
      `${key} has several values, or a decimal comma, in ${quoted(number)}`,
      'Write decimals with a point, and put a blank after the commas of a list.',
      value,
    );
  if (commas > Math.min(values.length, 1))
    throw new InputError(`a value of ${key} is left out`, 'Set each element by itself.', value);
  values.push(value);
}

/** Fills a namelist from the text after its name, and returns how many lines it took. */
function readNamelist(namelist: Namelist, lines: readonly Line[]): number {
  const assignments: Assignment[] = [];
  for (const [index, line] of lines.entries()) {
    if (CARD.test(line.text.trim()) && !line.text.includes('=')) break;
    for (const match of line.text.matchAll(TOKEN)) {
      const { comment, end, key, value, comma } = match.groups!;
      const last = assignments.at(-1);
      if (comment) continue;
      if (end) {
        for (const assignment of assignments) assign(namelist, assignment);
        if (SECOND_END.test(withoutComment(line.text.slice(match.index + end.length)))) return index + 1;
        throw new InputError(
          `text follows the "/" that ends &${namelist.name}`,
          'Put paths in quotes, and write fractions as decimals.',
          line,
        );
      }
      if (key)
        assignments.push({ key: key.replace(/\s/g, '').toLowerCase(), place: line, values: [], commas: 0 });
      else if (comma) {
        if (last) last.commas++;
      } else if (value && last) {
        addValue(last, { ...line, text: value }, line.text.slice(match.index));
        last.commas = 0;
      } else {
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

/** Free text may stand before the cards, but a keyword there would be lost. */
function addRow(card: Card | undefined, row: Line, followsNamelist: boolean): void {
  const [number] = DECIMAL_COMMA.card.exec(row.text) ?? [];
  if (card && number)
    throw new InputError(
      `${quoted(number)} has a decimal comma`,
      'Write decimals with a point, and put blanks between numbers.',
      row,
    );
  if (followsNamelist && !card && /^[a-z]\w*\s*(\([^)]*\))?\s*=/i.test(row.text))
    throw new InputError(`${quoted(row.text)} stands outside the namelists`, 'Move it before the "/".', row);
  card?.rows.push(row);
}

export function parsePwInput(lines: readonly Line[]): PwInput {
  const namelists = new Map<string, Namelist>();
  const cards = new Map<string, Card>();
  const twice = (name: string, line: Line) => new InputError(`${name} comes twice`, 'Keep one.', line);
  let card: Card | undefined;
  for (let index = 0; index < lines.length;) {
    const line = lines[index];
    const [, group, rest] = /^\s*[&$](?!end\b)(\w+)(.*)/i.exec(line.text) ?? [];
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
      card = {
        heading: line,
        option: option
          .replace(/[\s(){}[\]'"]/g, '')
          .replace(/^[=:]/, '')
          .toLowerCase(),
        rows: [],
      };
      cards.set(name.toUpperCase(), card);
    } else if (text !== '' && !PASTED.test(text)) addRow(card, { ...line, text }, namelists.size > 0);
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

/** The words of a row, without a remark after the first `count`. Further numbers stay, since they may be a mistake. */
export function listedWords({ text }: Line, count: number): string[] {
  const words = wordsOf(text);
  return /^[\p{L}(]/u.test(words[count] ?? '') && !UNIT.test(words[count]) ? words.slice(0, count) : words;
}
