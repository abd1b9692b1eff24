import { type Chunks, convertByContent } from './source.js';

async function* fromUtf16(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

async function* dropFirst(chunks: Chunks, count: number): Chunks {
  for await (const chunk of chunks) {
    yield chunk.subarray(count);
    count = 0;
  }
}

/**
 * Text in which ASCII characters are single bytes, without a byte-order mark. UTF-16 is known by its
 * mark or by the zero halves of its first characters. Legacy code pages pass as they are.
 */
export function asciiCompatible(chunks: Chunks): Chunks {
  return convertByContent(chunks, ([a, b, c, d], all) => {
    if (a === 0xef && b === 0xbb && c === 0xbf) return dropFirst(all, 3);
    if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) {
      return fromUtf16(all, 'utf-16le');
    }
    if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) {
      return fromUtf16(all, 'utf-16be');
    }
    return all;
  });
}
