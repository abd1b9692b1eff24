// Packed copies of the files of a test.
import { compress as bzip2 } from 'compress-utils/bz2';
import { compress as xz } from 'compress-utils/xz';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

const PACKERS = { '.xz': xz, '.bz2': bzip2 };

export const PACKED_ENDINGS = Object.keys(PACKERS);

/** A temporary folder with each of the files packed, and named with the ending. */
export async function packedFolder(files, ending) {
  const folder = mkdtempSync(join(tmpdir(), 'hall-packed-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name + ending), await PACKERS[ending](Buffer.from(content), { level: 1 }));
  return folder;
}
