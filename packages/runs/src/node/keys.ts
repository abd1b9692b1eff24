// The names under which work is stored. Stored folders depend on them, so they never change.
import { createHash } from 'node:crypto';

const LARGEST_UPDATE = 2 ** 30;

/** The SHA-256 of text or bytes, in hexadecimal. */
export function digestOf(data: string | ArrayBufferView): string {
  const hash = createHash('sha256');
  const { buffer, byteOffset, byteLength } = typeof data === 'string' ? Buffer.from(data) : data;
  for (let at = 0; at < byteLength; at += LARGEST_UPDATE)
    hash.update(new Uint8Array(buffer, byteOffset + at, Math.min(LARGEST_UPDATE, byteLength - at)));
  return hash.digest('hex');
}

/** Gives a `keyOf` that reads each typed array only once, for arrays that do not change meanwhile. */
export function keyMaker(): (...inputs: unknown[]) => string {
  const known = new WeakMap<object, string>();
  function canonical(_: string, value: unknown): unknown {
    if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)))
      return `#${value}`;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    if (value instanceof Map || value instanceof Set) return [...value];
    if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer)
      return digestOf(new Uint8Array(value));
    if (!ArrayBuffer.isView(value))
      return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (!known.has(value)) known.set(value, `${value.constructor.name} ${digestOf(value)}`);
    return known.get(value);
  }
  return (...inputs) => digestOf(JSON.stringify(inputs, canonical)).slice(0, 20);
}

/** 80 bits of the SHA-256 of plain data with typed arrays. The order of keys and undefined fields do not count. */
export const keyOf = (...inputs: unknown[]): string => keyMaker()(...inputs);
