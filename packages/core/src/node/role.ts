/** One of `count` parts of the work. `index` counts from 0. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/**
 * What a process does in a run folder. A calculation is a series of rounds, each of which depends on the one before.
 *
 * - `alone` does all that is missing.
 * - `rank` runs at the same time as the others. It does its share of each round, and waits for theirs.
 * - `shard` does its share of the first unfinished round, and leaves.
 * - `merge` follows the shards. It does a new round itself if that takes less than `leastSeconds` of one core.
 * - `survey` computes no round, and says which of `count` shards have work.
 */
export type RunRole =
  | { readonly kind: 'alone' }
  | ({ readonly kind: 'rank' | 'shard' } & Shard)
  | { readonly kind: 'merge'; readonly count?: number; readonly leastSeconds?: number }
  | { readonly kind: 'survey'; readonly count: number };

const MESSAGES = {
  'share-done': 'this process has done its share',
  'next-round': 'the rounds so far are merged, and the next needs the shards again',
  missing: 'the work is not complete, so there is no result',
  stalled: 'work is missing, and no other rank is working in this folder',
};

/** This process has no result to give. `shards` are those with work left, from 0, where that is known. */
export class UnfinishedRun extends Error {
  override readonly name = 'UnfinishedRun';

  constructor(
    readonly reason: keyof typeof MESSAGES,
    readonly shards: readonly number[] = [],
  ) {
    super(MESSAGES[reason]);
  }
}
