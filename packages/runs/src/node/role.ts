import { InputError } from '@hall/core';
import { type RunRole, type Shard, UnfinishedRun } from '@hall/core/node';

const MAX_SHARDS = 1e6;

export function checkRole(role: RunRole): void {
  const { kind, index = 0, count = 1 }: { kind: string } & Partial<Shard> = role;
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

/** For the end of the shared work. */
export function leaveUnlessLeading(role: RunRole): void {
  if (!leads(role)) throw new UnfinishedRun('share-done');
}
