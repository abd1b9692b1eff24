// OOMMF's vector field format: segments, each with a header of "# keyword: value" lines and one block of data.
import { baseName, InputError, parseFortranNumber, type Source, type TaskControl } from '@hall/core';
import { written } from '@hall/core/formats';
import { grown } from '../../growing-array.js';
import type { SpinSamples } from '../types.js';
import { ByteReader } from './byte-reader.js';
import { layoutOf } from './header.js';

/** The number that opens a binary block, by its width in bytes. */
const CHECK_VALUES = { 4: 1234567, 8: 123456789012345 };

/** The binary numbers that are read at once. */
const PIECE = 1 << 16;

const WRITE_AGAIN = 'Copy or write the file again.';

export interface OvfOptions extends Pick<TaskControl, 'signal'> {
  /** From 1, or from −1 for the last. Required if the file has several. */
  readonly segment?: number;
}

const squeezed = (text: string) => text.replace(/\s+/g, '').toLowerCase();

/** "##" opens a comment, but "##%" a keyword of the atomistic extension. */
const withoutComment = (line: string) => line.replace(/^##%/, '#').replace(/##.*/, '').trim();

const endsData = (line = '') => squeezed(line).startsWith('#end:data');

/** Reads up to the next block of data. Its `format` is undefined at the end of the file. */
async function readHeader(reader: ByteReader): Promise<{ header: Map<string, string>; format?: string }> {
  const header = new Map<string, string>();
  let last = '';
  for (let line; (line = await reader.nextLine()) !== undefined;) {
    if (!line.startsWith('#'))
      throw reader.error(`${written(line)} lies outside a block of data`, WRITE_AGAIN);
    const text = withoutComment(line).slice(1);
    const colon = text.indexOf(':');
    if (colon < 0) {
      if (last === 'basis') header.set(last, `${header.get(last)} ${text}`);
      continue;
    }
    const value = text.slice(colon + 1).trim();
    last = squeezed(text.slice(0, colon));
    if (last === 'begin' && squeezed(value).startsWith('data'))
      return { header, format: squeezed(value).slice(4) };
    header.set(last, value);
  }
  return { header };
}

async function readTextData(reader: ByteReader, length: number, separator: RegExp): Promise<Float64Array> {
  let data = new Float64Array();
  let count = 0;
  for (let line; !endsData((line = await reader.nextLine()));) {
    if (line === undefined) throw reader.error('the file ends within the data', WRITE_AGAIN);
    if (line.startsWith('#')) continue;
    for (const word of withoutComment(line).split(separator).filter(Boolean)) {
      const value = parseFortranNumber(word);
      if (value === undefined) throw reader.error(`${written(word)} is not a finite number`, WRITE_AGAIN);
      if (count === data.length && count < length) data = grown(data, length);
      data[count++] = value;
    }
  }
  if (count === length) return data;
  throw reader.error(`the data hold ${count} numbers, but the header promises ${length}`, WRITE_AGAIN);
}

/** OVF 2.0 is little-endian and OVF 1.0 big-endian; the check value tells which. */
async function readBinaryData(reader: ByteReader, length: number, width: 4 | 8): Promise<Float64Array> {
  const view = new DataView(new ArrayBuffer(width * Math.min(length, PIECE)));
  async function load(count: number): Promise<void> {
    if (await reader.fill(new Uint8Array(view.buffer, 0, width * count))) return;
    throw reader.error('the file ends within the data', WRITE_AGAIN);
  }
  const at = (index: number, little: boolean) =>
    width === 4 ? view.getFloat32(4 * index, little) : view.getFloat64(8 * index, little);
  const converted = (problem: string) =>
    reader.error(`the binary data ${problem}`, 'Copy the file again, without converting its line ends.');
  await load(1);
  const little = [true, false].find((order) => at(0, order) === CHECK_VALUES[width]);
  if (little === undefined) throw converted('lack their check value');
  let data = new Float64Array();
  for (let done = 0; done < length; done += PIECE) {
    const count = Math.min(PIECE, length - done);
    await load(count);
    if (done + count > data.length) data = grown(data, length);
    for (let i = 0; i < count; i++) data[done + i] = at(i, little);
  }
  if (!endsData(await reader.nextLine())) throw converted('do not end where the header says');
  if (!data.every(Number.isFinite))
    throw reader.error('the data hold NaN or infinity', 'Check the simulation.');
  return data;
}

function readData(reader: ByteReader, format: string, length: number): Promise<Float64Array> {
  if (format === 'text' || format === 'csv')
    return readTextData(reader, length, format === 'csv' ? /[\s,]+/ : /\s+/);
  if (format === 'binary4' || format === 'binary8')
    return readBinaryData(reader, length, format === 'binary4' ? 4 : 8);
  throw reader.error(
    `the data are in the form ${written(format)}`,
    'Save them as Text, Binary 4 or Binary 8.',
  );
}

async function checkFirstLine(reader: ByteReader): Promise<void> {
  const line = (await reader.nextLine()) ?? '';
  if (/^#(oommf|aovf)/.test(squeezed(line))) return;
  throw reader.error('this is not an OVF file', 'Its first line must be "# OOMMF OVF 2.0".');
}

/** One segment of an OVF file, packed or not, for a `sampled` texture. Lengths become Å. */
export async function parseOvf(source: Source, { segment, signal }: OvfOptions = {}): Promise<SpinSamples> {
  const reader = new ByteReader(source, signal);
  const refuse = (problem: string, remedy: string) => new InputError(problem, remedy, { file: source.name });
  const wanted = segment ?? 1;
  // Only the segments that may still turn out to be the wanted one stay in memory.
  const kept = new Map<number, SpinSamples>();
  let [count, promised] = [0, 0];
  try {
    await checkFirstLine(reader);
    for (;;) {
      const { header, format } = await readHeader(reader);
      promised ||= Number(header.get('segmentcount') ?? 0);
      if (format === undefined) {
        if (header.has('begin') || count === 0) throw refuse('the file ends before its data', WRITE_AGAIN);
        break;
      }
      const layout = layoutOf(header, refuse);
      const data = await readData(reader, format, layout.length);
      if (++count === wanted || wanted < 0) kept.set(count, layout.samples(data));
      if (wanted < 0) kept.delete(count + wanted);
    }
  } finally {
    await reader.close();
  }
  if (count < promised) throw refuse(`the file has ${count} of its ${promised} segments`, WRITE_AGAIN);
  const number = wanted < 0 ? count + 1 + wanted : wanted;
  if (!kept.has(number) || (segment === undefined && count > 1)) {
    throw refuse(
      segment === undefined ? `the file has ${count} segments` : `there is no segment ${segment}`,
      `Give "segment" from 1 to ${count}, or -1 for the last.`,
    );
  }
  return { name: baseName(source.name), segment: { number, count }, ...kept.get(number)! };
}
