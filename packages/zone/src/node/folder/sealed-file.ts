// A line of JSON, little-endian arrays, and the SHA-256 of both. A file that fails that check counts as absent.
import { digestOf } from '@hall/runs/node';
import { readFile } from 'node:fs/promises';

export type Values = Float64Array | Float32Array;

export interface Sealed<Header> {
  readonly header: Header;
  readonly arrays: readonly Values[];
}

const SEAL_BYTES = 32;

export function seal<Header>({ header, arrays }: Sealed<Header>): Uint8Array {
  const shapes = arrays.map(({ BYTES_PER_ELEMENT, length }) => [BYTES_PER_ELEMENT, length]);
  const bytes = Buffer.concat([
    Buffer.from(`${JSON.stringify({ header, shapes })}\n`),
    ...arrays.map(({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength)),
    new Uint8Array(SEAL_BYTES),
  ]);
  bytes.write(digestOf(bytes.subarray(0, -SEAL_BYTES)), bytes.length - SEAL_BYTES, 'hex');
  return bytes;
}

/** Another process may remove a file at any time, having written one that holds more. */
export async function readSealed<Header>(file: string): Promise<Sealed<Header> | 'absent' | 'damaged'> {
  const bytes = await readFile(file).catch((error) => {
    if (error.code !== 'ENOENT' && error.code !== 'ESTALE') throw error;
  });
  if (!bytes) return 'absent';
  if (digestOf(bytes.subarray(0, -SEAL_BYTES)) !== bytes.subarray(-SEAL_BYTES).toString('hex'))
    return 'damaged';
  let at = bytes.indexOf('\n') + 1;
  const { header, shapes } = JSON.parse(bytes.toString('utf8', 0, at));
  const arrays = (shapes as number[][]).map(([size, length]) => {
    const values = size === 8 ? new Float64Array(length) : new Float32Array(length);
    new Uint8Array(values.buffer).set(bytes.subarray(at, (at += size * length)));
    return values;
  });
  return { header, arrays };
}
