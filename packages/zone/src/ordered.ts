import type { BlockSum } from './integrand.js';
import type { MeshBlock } from './mesh.js';
import type { Crew } from './runner.js';

/**
 * Hands the blocks' sums to `collect` in the order of the list, whichever thread finishes first: that is
 * what makes the bits independent of the threads. Only a few blocks per thread are under way at once.
 */
export async function sumInOrder(
  crew: Crew,
  blocks: Iterable<MeshBlock>,
  signal: AbortSignal | undefined,
  collect: (sum: BlockSum, block: MeshBlock) => void,
): Promise<void> {
  const window = crew.threads === 1 ? 1 : 4 * crew.threads;
  const underWay: { block: MeshBlock; sum: Promise<BlockSum> }[] = [];
  const collectOldest = async () => {
    const { block, sum } = underWay.shift()!;
    collect(await sum, block);
    signal?.throwIfAborted();
  };
  for (const block of blocks) {
    const sum = crew.sum(block);
    // A failure surfaces when its turn comes; blocks that are left behind fail unheard.
    sum.catch(() => {});
    underWay.push({ block, sum });
    if (underWay.length >= window) await collectOldest();
  }
  while (underWay.length > 0) await collectOldest();
}
