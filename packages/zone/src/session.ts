import type { TaskControl } from '@hall/core';
import type { PointOperation } from '@hall/symmetry/point-groups';
import type { Block, BlockResult } from './block.js';
import type { Crew } from './runner.js';
import type { TensorLayout } from './tensor-layout.js';

/** What the finished blocks of one thread may take while they wait their turn. */
const WAITING_BYTES = 8e6;

/** A zone sum that is ready to run. */
export interface Job {
  readonly session: Session;
  readonly layout: TensorLayout;
  readonly group: readonly PointOperation[];
  readonly cost: number;
}

/** Feeds blocks to a crew, and counts what it evaluates. */
export class Session {
  points = 0;

  constructor(
    private readonly crew: Crew,
    readonly control: TaskControl,
  ) {}

  /**
   * Adds the blocks to `sums` in the order of the list, whichever thread finishes first: that is what makes
   * the bits independent of the threads. Only a few blocks per thread are under way at once.
   */
  async add(
    sums: Float64Array,
    blocks: Iterable<Block>,
    afterEach: (result: BlockResult) => void,
  ): Promise<void> {
    const { crew } = this;
    // Symmetry empties most blocks, so a thread must be able to run well ahead of a full one.
    const ahead = Math.min(Math.max(Math.floor(WAITING_BYTES / sums.byteLength), 4), 32);
    const window = crew.threads === 1 ? 1 : ahead * crew.threads;
    const underWay: Promise<BlockResult>[] = [];
    const collectOldest = async () => {
      const result = await underWay.shift()!;
      const part = result.sums;
      for (let at = 0; at < part.length; at++) {
        if (!Number.isFinite((sums[at] += part[at])))
          throw new Error('the integrand is not finite everywhere in the zone');
      }
      this.points += result.points;
      afterEach(result);
      this.control.signal?.throwIfAborted();
    };
    for (const block of blocks) {
      const result = crew.sum(block);
      // A failure surfaces when its turn comes; blocks that are left behind fail unheard.
      result.catch(() => {});
      underWay.push(result);
      if (underWay.length >= window) await collectOldest();
    }
    while (underWay.length > 0) await collectOldest();
  }
}
