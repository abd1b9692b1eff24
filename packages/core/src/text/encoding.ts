import { type Chunks, convertByContent, startsWith } from './chunks.js';

const BYTE_ORDER_MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

async function* toUtf8(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

/** Text that begins with a byte-order mark becomes UTF-8 without one. Other bytes pass as they are. */
export function asciiCompatible(chunks: Chunks): Chunks {
  return convertByContent(chunks, (head, all) => {
    const encoding = BYTE_ORDER_MARKS.find(([, mark]) => startsWith(head, mark))?.[0];
    return encoding ? toUtf8(all, encoding) : all;
  });
}
