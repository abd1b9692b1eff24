// An .orbitals file: eight bytes that name it, its version and the length of a JSON header as uint32, that header, and
// then for each spin and k-point the coefficients (float64) and the waves (int32). All is little-endian.
import { InputError, type PlaneWaveStates } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { open } from 'node:fs/promises';
import type { DftOrbitals } from '../states/types.js';
import { remembered } from './remembered.js';

const MAGIC = Buffer.from('\x89HORB\r\n\x1a', 'latin1');
const VERSION = 1;

/** `counts` holds the waves of each k-point. */
type Header = Omit<DftOrbitals, 'read'> & { readonly counts: readonly number[] };

const bytesOf = (array: Int32Array | Float64Array) =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export async function writeDftOrbitals(path: string, orbitals: DftOrbitals): Promise<void> {
  const counts: number[] = [];
  for (const point of orbitals.kPoints.keys()) counts.push((await orbitals.read(0, point)).waves.length / 3);
  const header = Buffer.from(JSON.stringify({ ...orbitals, counts }));
  async function* chunks() {
    yield Buffer.concat([MAGIC, bytesOf(Int32Array.of(VERSION, header.length)), header]);
    for (const spin of orbitals.energies.keys()) {
      for (const point of counts.keys()) {
        const { waves, coefficients } = await orbitals.read(spin, point);
        yield* [coefficients, waves].map(bytesOf);
      }
    }
  }
  await writeFileAtomically(path, chunks());
}

async function bytesAt(
  path: string,
  position: number,
  length: number,
): Promise<{ buffer: ArrayBuffer; size: number }> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (position + length > size) throw new RangeError('the file is too short');
    const bytes = new Uint8Array(length);
    for (let at = 0; at < length;) at += (await file.read(bytes, at, length - at, position + at)).bytesRead;
    return { buffer: bytes.buffer, size };
  } finally {
    await file.close();
  }
}

/** The coefficients are read when they are asked for. */
export async function readDftOrbitals(path: string): Promise<DftOrbitals> {
  try {
    const start = Buffer.from((await bytesAt(path, 0, 16)).buffer);
    if (!start.subarray(0, 8).equals(MAGIC)) throw new TypeError('another kind of file');
    if (start.readUint32LE(8) > VERSION)
      throw new InputError('these orbitals were stored by a later version of hall', 'Update hall.', {
        file: path,
      });
    const { buffer, size } = await bytesAt(path, 16, start.readUint32LE(12));
    const { counts, ...header } = JSON.parse(Buffer.from(buffer).toString()) as Header;
    const perWave = 2 * (header.spinors ? 2 : 1) * header.energies[0][0].length;
    let end = 16 + buffer.byteLength;
    const starts = header.energies.map(() =>
      counts.map((count) => (end += count * (8 * perWave + 12)) - count * (8 * perWave + 12)),
    );
    if (end !== size) throw new RangeError('the length differs');
    const read = async (spin: number, point: number): Promise<PlaneWaveStates> => {
      const count = counts[point];
      const { buffer: data } = await bytesAt(path, starts[spin][point], count * (8 * perWave + 12));
      return {
        coefficients: new Float64Array(data, 0, count * perWave),
        waves: new Int32Array(data, 8 * count * perWave),
      };
    };
    return { ...header, read: remembered(read) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      'this is not a whole file of orbitals',
      'Check the path, or remove the file to compute it again.',
      { file: path },
    );
  }
}
