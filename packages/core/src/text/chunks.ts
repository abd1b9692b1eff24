// Bytes that arrive a chunk at a time.

export type Chunks = AsyncGenerator<Uint8Array, void, void>;

export const CHUNK_BYTES = 1 << 20;

export const startsWith = (bytes: Uint8Array, magic: readonly (number | undefined)[]): boolean =>
  magic.every((byte, i) => byte === undefined || bytes[i] === byte);

export function* slices(bytes: Uint8Array, length: number): Generator<Uint8Array, void, void> {
  for (let start = 0; start < bytes.length; start += length) yield bytes.subarray(start, start + length);
}

function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Not every browser can iterate over a stream. */
export async function* chunksOfStream(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

/** Passes the chunks through the conversion that `choose` picks from their first eight bytes or more. */
export async function* convertByContent(
  chunks: Chunks,
  choose: (head: Uint8Array, all: Chunks) => Chunks,
): Chunks {
  let head: Uint8Array = new Uint8Array();
  async function* all(): Chunks {
    yield head;
    yield* chunks;
  }
  try {
    while (head.length < 8) {
      const next = await chunks.next();
      if (next.done) break;
      head = joinBytes(head, next.value);
    }
    yield* choose(head, all());
  } finally {
    await chunks.return();
  }
}
