import { createHash } from 'node:crypto';

const LARGEST_UPDATE = 2 ** 30;

function digestOf({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const hash = createHash('sha256');
  for (let at = 0; at < byteLength; at += LARGEST_UPDATE)
    hash.update(new Uint8Array(buffer, byteOffset + at, Math.min(LARGEST_UPDATE, byteLength - at)));
  return hash.digest('hex');
}

/**
 * 80 bits of the SHA-256 of plain data with typed arrays. The order of keys and undefined fields do not count.
 * `known` keeps the digests of arrays that do not change.
 */
export function fingerprintOf(inputs: unknown, known = new WeakMap<object, string>()): string {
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
  return createHash('sha256')
    .update(JSON.stringify([inputs], canonical))
    .digest('hex')
    .slice(0, 20);
}
