// Strings of variable length lie in global heaps. The HDF5 library walks a heap from object to object, and never
// returns from one whose step is zero, as in a block of zeros.
import { CHUNK_BYTES } from '../text/chunks.js';
import type { RandomAccess } from './library.js';

/** "GCOL", and the version. */
const SIGNATURE = [0x47, 0x43, 0x4f, 0x4c, 1];

/** In bytes, of a heap and of each object in it. The last eight hold its size. */
const HEADER = 16;

function isWalkable(data: RandomAccess, start: number): boolean {
  const header = new Uint8Array(HEADER);
  const view = new DataView(header.buffer);
  function sizeAt(position: number): number {
    data.read(header, position);
    return Number(view.getBigUint64(8, true));
  }
  const end = start + sizeAt(start);
  if (end > data.size) return false;
  for (let at = start + HEADER; at + HEADER <= end;) {
    const size = sizeAt(at);
    // Object 0 is the free space, whose size counts its header.
    const step = view.getUint16(0) === 0 ? size : HEADER + 8 * Math.ceil(size / 8);
    if (step < HEADER || at + step > end) return false;
    at += step;
  }
  return true;
}

export function hasSoundHeaps(data: RandomAccess): boolean {
  const buffer = new Uint8Array(Math.min(data.size, CHUNK_BYTES + SIGNATURE.length));
  for (let start = 0; start < data.size; start += CHUNK_BYTES) {
    const chunk = buffer.subarray(0, data.read(buffer, start));
    for (let at = chunk.indexOf(SIGNATURE[0]); at >= 0; at = chunk.indexOf(SIGNATURE[0], at + 1)) {
      if (SIGNATURE.every((byte, i) => chunk[at + i] === byte) && !isWalkable(data, start + at)) return false;
    }
  }
  return true;
}
