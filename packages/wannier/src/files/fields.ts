// The values of a file that Wannier90 writes either as Fortran records or as text, in the same order.
import type { InputError, Source } from '@hall/core';
import { findRecordLayout, PairReader, RecordReader } from '@hall/core/formats';
import type { ReadLimits } from '../memory.js';
import { requireEnd } from './matrix-files.js';

export interface Fields {
  /** Passes the comment that opens the file. */
  comment(): Promise<void>;
  /** `read` takes all the values of the record, which messages call `what`. */
  record<Value>(what: string, read: () => Promise<Value>): Promise<Value>;
  text(): Promise<string>;
  /** Also logical values, of which false is 0. */
  integers(count: number): Promise<number[]>;
  reals(count: number): Promise<Float64Array>;
  complexes(count: number): Promise<Float64Array>;
  /** Refuses a file that holds more. */
  end(): Promise<void>;
  /** An error that names the file and the place that was reached. */
  error(problem: string, remedy: string): InputError;
  close(): Promise<void>;
}

export class TextFields extends PairReader implements Fields {
  private what = '';
  /** Whether the current line is yet to be read. */
  private pending = false;

  async comment(): Promise<void> {
    await this.requireLine('the counts');
    // The comment may be blank, and has then been skipped.
    this.pending = this.line > 1 && /^[\d\s.+-]+$/.test(this.rest());
  }

  record<Value>(what: string, read: () => Promise<Value>): Promise<Value> {
    this.what = `the end of ${what}`;
    return read();
  }

  async text(): Promise<string> {
    await this.requireLine(this.what);
    return this.rest();
  }

  integers(count: number): Promise<number[]> {
    return this.values(count, () => this.integer());
  }

  /** The first of the next line, whatever follows them. */
  async leadingIntegers(count: number, what: string): Promise<number[]> {
    if (!this.pending) await this.requireLine(what);
    this.pending = false;
    return Array.from({ length: count }, () => this.integer());
  }

  async reals(count: number): Promise<Float64Array> {
    return Float64Array.from(await this.values(count, () => this.number()));
  }

  async complexes(count: number): Promise<Float64Array> {
    const values = new Float64Array(2 * count);
    await this.pairs(values, this.what);
    return values;
  }

  end(): Promise<void> {
    return requireEnd(this);
  }

  /** The values start on a new line and end with one. */
  private async values(count: number, read: () => number): Promise<number[]> {
    const values: number[] = [];
    while (values.length < count) {
      if (!this.pending && !this.tryLine()) await this.requireLine(this.what);
      this.pending = false;
      do values.push(read());
      while (values.length < count && !this.atLineEnd());
      this.endLine();
    }
    return values;
  }
}

/** Lets `parse` read what follows the comment, checks that nothing is left, and releases the file. */
export async function parseFields<Reader extends Fields, Result>(
  fields: Reader,
  parse: (fields: Reader) => Promise<Result>,
): Promise<Result> {
  try {
    await fields.comment();
    const result = await parse(fields);
    await fields.end();
    return result;
  } finally {
    await fields.close();
  }
}

/** The content tells whether the file is binary or text. */
export async function openFields(source: Source, { signal }: ReadLimits): Promise<Fields> {
  const layout = await findRecordLayout(source);
  return layout ? new RecordReader(source, layout, signal) : new TextFields(source, signal);
}
