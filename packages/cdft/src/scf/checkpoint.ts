// A run that was stopped: where its loop stood, and the orbitals of each block. It goes on to the same bits.
import type { PointRecords } from '@hall/core';
import type { OrbitalPool } from '../orbitals/pool.js';
import type { LoopState } from './loop.js';

export interface Checkpoint {
  readonly loop: LoopState;
  /** How often the run has added bands. */
  readonly growths: number;
  /** Those that have orbitals, and how many of them are finished in the loop's present step. */
  readonly blocks: readonly number[];
  readonly finished: number;
}

export const readCheckpoint = (records: PointRecords): Promise<Checkpoint | undefined> => records.get('loop');

/** The loop comes last, so that it never stands beside the orbitals of another moment. */
export async function saveCheckpoint(
  records: PointRecords,
  pool: OrbitalPool,
  loop: LoopState,
  growths: number,
): Promise<void> {
  await records.clear();
  const blocks: number[] = [];
  let [finished, writing] = [0, Promise.resolve()];
  for (const block of loop.occupations.keys()) {
    const [saved] = await Promise.all([pool.save(block), writing]);
    if (!saved) continue;
    blocks.push(block);
    if (saved.solution.pass === loop.pass) finished++;
    writing = records.put(`block-${block + 1}`, saved);
  }
  await writing;
  if (blocks.length > 0 || growths > 0)
    await records.put('loop', { loop, growths, blocks, finished } satisfies Checkpoint);
}

/** Gives the pool its orbitals, and says whether all were there. */
export async function loadBlocks(
  records: PointRecords,
  pool: OrbitalPool,
  { blocks }: Checkpoint,
  signal?: AbortSignal,
): Promise<boolean> {
  for (const block of blocks) {
    signal?.throwIfAborted();
    const saved = await records.get<Parameters<OrbitalPool['load']>[1]>(`block-${block + 1}`);
    if (!saved) return false;
    await pool.load(block, saved);
  }
  return true;
}
