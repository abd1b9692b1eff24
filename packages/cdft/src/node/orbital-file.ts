// An .orbitals file: eight bytes that name it, its version and the length of a JSON header as uint32, that header, and
// then for each spin and k-point the coefficients (float64) and the waves (int32). All is little-endian.
import { InputError, type PlaneWaveStates, type TaskControl } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { damagedPart, faultOfStates } from '../states/check-orbitals.js';
import type { DftOrbitals } from '../states/types.js';
import { type BinaryFile, withBinaryFile } from './binary-file.js';
import { remembered } from './remembered.js';

const MAGIC = Buffer.from('\x89HORB\r\n\x1a', 'latin1');
const VERSION = 1;
const PREAMBLE = 16;

/** `counts` holds the waves of each k-point. */
type Header = Omit<DftOrbitals, 'read'> & { readonly counts: readonly number[] };

const bytesOf = (array: Int32Array | Float64Array) =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export async function writeDftOrbitals(
  path: string,
  orbitals: DftOrbitals,
  { signal }: Pick<TaskControl, 'signal'> = {},
): Promise<void> {
  const counts: number[] = [];
  for (const point of orbitals.kPoints.keys()) counts.push((await orbitals.read(0, point)).waves.length / 3);
  const header = Buffer.from(JSON.stringify({ ...orbitals, counts }));
  async function* chunks() {
    yield Buffer.concat([MAGIC, bytesOf(Int32Array.of(VERSION, header.length)), header]);
    for (const spin of orbitals.energies.keys()) {
      for (const point of counts.keys()) {
        signal?.throwIfAborted();
        const { waves, coefficients } = await orbitals.read(spin, point);
        yield* [coefficients, waves].map(bytesOf);
      }
    }
  }
  await writeFileAtomically(path, chunks());
}

const damaged = (file: string, problem = 'this is not a whole file of orbitals') =>
  new InputError(problem, 'Check the path, or remove the file to compute it again.', { file });

/** `start` is where the coefficients begin. */
async function readHeader(file: BinaryFile, path: string): Promise<{ header: Header; start: number }> {
  if (file.size < PREAMBLE) throw damaged(path);
  const preamble = await file.fill(Buffer.alloc(PREAMBLE), 0);
  if (!preamble.subarray(0, 8).equals(MAGIC)) throw damaged(path);
  if (preamble.readUint32LE(8) > VERSION)
    throw new InputError('these orbitals were stored by a later version of hall', 'Update hall.', {
      file: path,
    });
  const length = preamble.readUint32LE(12);
  if (PREAMBLE + length > file.size) throw damaged(path);
  const text = await file.fill(Buffer.alloc(length), PREAMBLE);
  try {
    const header = JSON.parse(text.toString()) as Header;
    if (!damagedPart(header, header.counts)) return { header, start: PREAMBLE + length };
  } catch {
    // Whatever is amiss, the remedy is the same.
  }
  throw damaged(path);
}

/** The coefficients are read when they are asked for. */
export function readDftOrbitals(path: string): Promise<DftOrbitals> {
  return withBinaryFile(path, async (whole) => {
    const { header, start } = await readHeader(whole, path);
    const { counts, ...orbitals } = header;
    const perWave = 2 * (orbitals.spinors ? 2 : 1) * orbitals.energies[0][0].length;
    const sizes = counts.map((count) => count * (8 * perWave + 12));
    let end = start;
    const starts = orbitals.energies.map(() => sizes.map((size) => (end += size) - size));
    if (end !== whole.size) throw damaged(path);
    const read = (spin: number, point: number) =>
      withBinaryFile(path, async (file): Promise<PlaneWaveStates> => {
        const [count, at] = [counts[point], starts[spin][point]];
        const coefficients = await file.fill(new Float64Array(count * perWave), at);
        const waves = await file.fill(new Int32Array(3 * count), at + coefficients.byteLength);
        const fault = faultOfStates({ waves, coefficients }, orbitals);
        if (fault) throw damaged(path, fault);
        return { coefficients, waves };
      });
    return { ...orbitals, read: remembered(read) };
  });
}
