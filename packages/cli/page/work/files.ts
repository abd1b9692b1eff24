// The user's files stay on the disk, where they may change. Some browsers then refuse them, and others read on.
import { InputError, type Source } from '@hall/core';

async function* chunksOf(file: File): AsyncGenerator<Uint8Array> {
  const reader = file.stream().getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch {
    throw new InputError('the file has changed or moved since it was chosen', 'Drop or choose it again.', {
      file: file.name,
    });
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

export const sourceOf = (file: File): Source => ({ name: file.name, stream: () => chunksOf(file) });

/** FNV-1a of the bytes as they are now. Unlike the browser's digests, it streams and needs no HTTPS. */
export async function checksumOf(file: File): Promise<number> {
  let sum = 0x811c9dc5;
  for await (const chunk of chunksOf(file))
    for (let at = 0; at < chunk.length; at++) sum = Math.imul(sum ^ chunk[at], 0x01000193);
  return sum;
}
