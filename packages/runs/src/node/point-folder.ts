// The finished k-points of a calculation that was cut short, with one file for each record. A file holds the SHA-256
// of the format and the inputs, the length of a JSON text as uint32, that text, the bytes of its arrays, and the CRC-32
// of all that. The checksum finds a write that was cut off, so gigabytes need not wait for the disk.
import type { PointStore } from '@hall/core';
import { readdirSync } from 'node:fs';
import { type FileHandle, mkdir, open, rm, rmdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { digestOf } from './keys.js';

const FORMAT = 'hall/points/1';
const ENDING = '.point';
const ARRAYS = { Float64Array, Int32Array };

/** One call reads or checks so many bytes. */
const PIECE = 2 ** 28;

type Numbers = Float64Array | Int32Array;

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE, byteLength - at));
}

function* encoded(key: Buffer, record: object): Generator<Uint8Array> {
  const arrays: Numbers[] = [];
  const text = JSON.stringify(record, (_, value) => {
    if (Object.is(value, -0)) return { $number: '-0' };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(value as Numbers);
    return { $array: value.constructor.name, length: arrays.at(-1)!.length };
  });
  const header = Buffer.from(text);
  let sum = 0;
  for (const part of [key, Uint32Array.of(header.length), header, ...arrays])
    for (const piece of piecesOf(part)) {
      sum = crc32(piece, sum);
      yield piece;
    }
  yield* piecesOf(Uint32Array.of(sum));
}

/** It rejects for a file of other inputs or a damaged one, and never allocates more than the file's size. */
async function decoded<Value>(key: Buffer, file: FileHandle): Promise<Value> {
  let [left, sum] = [(await file.stat()).size, 0];
  const check = (holds: boolean) => {
    if (!holds) throw new Error('the record is damaged');
  };
  const room = (bytes: number) => check(bytes >= 0 && (left -= bytes) >= 0);
  async function fill<Target extends ArrayBufferView>(target: Target): Promise<Target> {
    for (const piece of piecesOf(target)) {
      check((await file.read(piece, 0, piece.length)).bytesRead === piece.length);
      sum = crc32(piece, sum);
    }
    return target;
  }
  check(key.equals(await fill(Buffer.alloc(key.length))));
  const [length] = await fill(new Uint32Array(1));
  room(length);
  const arrays: Numbers[] = [];
  const record = JSON.parse((await fill(Buffer.alloc(length))).toString(), (_, value) => {
    if (value?.$number) return Number(value.$number);
    if (!value?.$array) return value;
    const Kind = ARRAYS[value.$array as keyof typeof ARRAYS];
    room(Kind.BYTES_PER_ELEMENT * value.length);
    return arrays[arrays.push(new Kind(value.length)) - 1];
  });
  for (const array of arrays) await fill(array);
  check(sum === (await fill(new Uint32Array(1)))[0]);
  return record;
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => name.endsWith(ENDING));
  } catch {
    return [];
  }
}

export const hasPoints = (folder: string): boolean => filesIn(folder).length > 0;

/** Any other file stays, and with it the folder. */
export async function removePoints(folder: string): Promise<void> {
  try {
    for (const name of filesIn(folder)) await rm(join(folder, name), { force: true });
    await rmdir(folder);
  } catch {
    // What is left is never mistaken for the points of other inputs.
  }
}

/** The folder is made when it is first needed. If it cannot be written, as on a full disk, nothing is kept. */
export function pointFolder(folder: string): PointStore {
  let hasFailed = false;
  return (inputs) => {
    const key = Buffer.from(digestOf(FORMAT + inputs), 'hex');
    const fileOf = (name: string) => join(folder, name + ENDING);
    return {
      async get<Value>(name: string) {
        const file = await open(fileOf(name)).catch(() => undefined);
        return (
          file &&
          decoded<Value>(key, file)
            .catch(() => undefined)
            .finally(() => file.close())
        );
      },
      async put(name, record) {
        if (hasFailed) return;
        try {
          await mkdir(resolve(folder), { recursive: true });
          await writeFile(fileOf(name), encoded(key, record));
        } catch (error) {
          if (!(error as NodeJS.ErrnoException).syscall) throw error;
          hasFailed = true;
          await removePoints(folder);
        }
      },
      clear: () => removePoints(folder),
    };
  };
}
