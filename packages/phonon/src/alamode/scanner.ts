// The tags of ALAMODE's XML, a chunk at a time. A general parser is slower, and cannot skip an element.
import { InputError, type Place, type Source, streamBytes } from '@hall/core';
import { asciiCompatible, quoted, RESTORE_FILE } from '@hall/core/formats';

/** Far longer than any tag with its text, so that none is cut by the end of a chunk. */
const LOOKAHEAD = 1 << 14;

const TAG = /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<(\/?\w+)((?:\s+\w+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*\/?>([^<]*))/y;

/** A tag, whose name begins with a slash if it closes an element, and the text that follows it. */
export interface Tag extends Place {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly text: string;
}

export class Scanner {
  private readonly chunks;
  private readonly decoder = new TextDecoder();
  private text = '';
  private at = 0;
  private exhausted = false;
  /** The number of the line that holds the character `counted`. */
  private line = 1;
  private counted = 0;

  constructor(
    private readonly source: Source,
    private readonly signal?: AbortSignal,
  ) {
    this.chunks = asciiCompatible(streamBytes(source));
  }

  async next(): Promise<Tag> {
    for (;;) {
      await this.fill();
      TAG.lastIndex = this.at;
      const match = TAG.exec(this.text);
      if (!match) throw this.unexpected('a tag');
      const place = this.place();
      this.at = TAG.lastIndex;
      if (match[1] === undefined) continue;
      const pairs = [...match[2].matchAll(/(\w+)\s*=\s*["']([^"']*)/g)].map(([, key, value]) => [key, value]);
      return { ...place, name: match[1], attributes: Object.fromEntries(pairs), text: match[3].trim() };
    }
  }

  /** Visits the entries of the element `name`, each from `start` to `end`. All must match the sticky `entry`. */
  async entries(
    name: string,
    entry: RegExp,
    visit: (text: string, start: number, end: number) => void,
  ): Promise<void> {
    for (;;) {
      await this.fill();
      const { text, at: first } = this;
      for (entry.lastIndex = first; entry.test(text); this.at = entry.lastIndex)
        visit(text, this.at, entry.lastIndex);
      if (this.at > first) continue;
      const comment = /^\s*<!--[^]*?-->/.exec(text.slice(first));
      if (!comment) break;
      this.at += comment[0].length;
    }
    if (!this.text.slice(this.at).trimStart().startsWith(`</${name}>`))
      throw this.unexpected(`an entry of <${name}>`);
  }

  /** Moves to the end of the element `name` without reading what it holds. */
  async skip(name: string): Promise<void> {
    for (;;) {
      const end = this.text.indexOf(`</${name}>`, this.at);
      this.at = end >= 0 ? end : Math.max(this.at, this.text.length - name.length - 3);
      if (end >= 0) return;
      if (this.exhausted) throw this.cutShort();
      await this.fill();
    }
  }

  /** Where the next thing that is not blank stands. */
  place(): Place {
    this.countLinesTo(this.at + Math.max(this.text.slice(this.at).search(/\S/), 0));
    return { file: this.source.name, line: this.line };
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private countLinesTo(end: number): void {
    const { text } = this;
    for (let at = text.indexOf('\n', this.counted); at >= 0 && at < end; at = text.indexOf('\n', at + 1))
      this.line++;
    this.counted = Math.max(this.counted, end);
  }

  private async fill(): Promise<void> {
    while (!this.exhausted && this.text.length - this.at < LOOKAHEAD) {
      this.signal?.throwIfAborted();
      const next = await this.chunks.next();
      if (next.done) return void (this.exhausted = true);
      this.countLinesTo(this.at);
      // Only a comment or a path can hold a character of several bytes, and UTF-8 decodes faster without `stream`.
      const chunk = this.decoder.decode(next.value);
      // Joining gives a flat string, which is faster to index than a sum.
      this.text = [this.text.slice(this.at), chunk].join('');
      this.counted -= this.at;
      this.at = 0;
    }
  }

  private cutShort(): InputError {
    return new InputError('the file is cut short', RESTORE_FILE, this.place());
  }

  private unexpected(expected: string): InputError {
    const rest = this.text.slice(this.at).trim();
    if (this.exhausted && !rest.includes('\n') && !rest.endsWith('</Data>')) return this.cutShort();
    return new InputError(
      `${quoted(rest.slice(0, 200).split('\n')[0])} is not ${expected}`,
      'Give the XML file as ALAMODE wrote it.',
      this.place(),
    );
  }
}
