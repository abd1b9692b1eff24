// A JSON file whose values can be traced to their lines.
import { InputError, type Place } from '../errors.js';
import { quoted, readLines } from './lines.js';
import type { Source } from './source.js';

export type JsonPath = readonly PropertyKey[];

export interface JsonText {
  readonly value: unknown;
  /** The line of the value at `path` or, if there is none, of the nearest that would hold it. */
  placeOf(path: JsonPath): Place;
}

const STRICT = { disallowComments: true, allowTrailingComma: false };
const MAX_DEPTH = 20;

/** A no-break space or a typographic sign looks like the one that was meant, so its code is given. */
function describe(rest: string): string {
  if (rest === '') return 'the end';
  const code = rest.codePointAt(0)!;
  if (code < 128) return quoted(rest);
  return `the character U+${code.toString(16).toUpperCase().padStart(4, '0')} of ${quoted(rest)}, which is not plain ASCII`;
}

export async function readJson(
  source: Source,
  control?: { readonly signal?: AbortSignal },
): Promise<JsonText> {
  // Few commands need it, and it would slow the start of all.
  const { printParseErrorCode, visit } = await import('jsonc-parser');
  const lines = await readLines(source, control);
  const text = lines.map((line) => line.text).join('\n');
  const placeAt = (row: number): Place => ({ file: source.name, line: lines[row]?.line });

  const open: Set<string>[] = [];
  const begin = (_offset: number, _length: number, row: number): void => {
    if (open.push(new Set()) > MAX_DEPTH)
      throw new InputError(
        'the brackets nest too deeply',
        'Check that this is the right file.',
        placeAt(row),
      );
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(key, _offset, _length, row) {
        const keys = open.at(-1)!;
        if (keys.has(key)) throw new InputError(`${quoted(key)} comes twice`, 'Keep one.', placeAt(row));
        keys.add(key);
      },
      onError(code, offset, _length, row, column) {
        const fault = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        const found = describe(text.slice(offset, offset + 20).split('\n')[0]);
        throw new InputError(
          `this is not JSON: ${fault} in column ${column + 1}, at ${found}`,
          'Quote every key, write numbers in full, and leave out comments and final commas.',
          placeAt(row),
        );
      },
    },
    STRICT,
  );

  function placeOf(path: JsonPath): Place {
    let best = { depth: -1, row: 0 };
    const see = (
      _offset: number,
      _length: number,
      row: number,
      _column: number,
      pathHere: () => JsonPath,
    ): void => {
      const here = pathHere();
      if (here.length > best.depth && here.every((key, i) => key === path[i]))
        best = { depth: here.length, row };
    };
    visit(text, { onObjectBegin: see, onArrayBegin: see, onLiteralValue: (_value, ...rest) => see(...rest) });
    return placeAt(best.row);
  }
  return { value: JSON.parse(text), placeOf };
}
