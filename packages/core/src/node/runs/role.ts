import { InputError } from '../../errors.js';

/** One of `count` parts of the work. `index` counts from 0. */
export interface Share {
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
  | ({ readonly kind: 'rank' | 'shard' } & Share)
  | { readonly kind: 'merge'; readonly count?: number; readonly leastSeconds?: number }
  | { readonly kind: 'survey'; readonly count: number };

const MAX_SHARDS = 1e6;

export function checkRole(role: RunRole): void {
  const { kind, index = 0, count = 1 }: { kind: string } & Partial<Share> = role;
  if (!['alone', 'rank', 'shard', 'merge', 'survey'].includes(kind))
    throw new InputError(`there is no role "${kind}"`, 'Choose alone, rank, shard, merge or survey.');
  if (!(Number.isInteger(count) && count >= 1 && count <= MAX_SHARDS))
    throw new InputError(`there cannot be ${count} shards`, `Give from 1 to ${MAX_SHARDS}.`);
  const needsIndex = kind === 'rank' || kind === 'shard';
  if (
    (needsIndex && !('index' in role && 'count' in role)) ||
    !(Number.isInteger(index) && index >= 0 && index < count)
  )
    throw new InputError(
      `there is no share ${index} of ${count}`,
      'Give an index from 0 to below the count.',
    );
}

/** Whether this is the process that gives the result. */
export const leads = (role: RunRole): boolean =>
  role.kind === 'alone' || role.kind === 'merge' || (role.kind === 'rank' && role.index === 0);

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

/** For the end of the shared work. */
export function leaveUnlessLeading(role: RunRole): void {
  if (!leads(role)) throw new UnfinishedRun('share-done');
}
