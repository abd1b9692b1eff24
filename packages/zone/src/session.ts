import type { TaskControl } from '@hall/core';
import type { PointOperation } from '@hall/symmetry/point-groups';
import type { BlockResult } from './block.js';
import type { Estimate } from './estimate.js';
import { PartialSum } from './partial-sum.js';
import { scatter, type Round } from './round.js';
import type { SumPool } from './runner.js';
import type { RoundWorker, SumStore } from './store.js';
import type { TensorLayout } from './tensor-layout.js';

/** A zone sum that is ready to run. */
export interface Job {
  readonly session: Session;
  readonly layout: TensorLayout;
  readonly group: readonly PointOperation[];
  readonly cost: number;
  readonly judgedRows?: readonly number[];
  /** Gives an estimate its final errors. */
  finish(estimate: Estimate): Estimate;
}

function checkFinite(sums: Float64Array): void {
  let total = 0;
  for (let at = 0; at < sums.length; at++) total += sums[at];
  if (!Number.isFinite(total)) throw new Error('the integrand is not finite everywhere in the zone');
}

/** Does not wait for a long block once the signal has come. */
function unlessAborted<Value>(work: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  if (!signal) return work;
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Feeds rounds to a pool, which it starts only if there is work, and counts the points. */
export class Session {
  /** Those of the finished rounds, wherever they were evaluated. */
  points = 0;
  /** Those that this session evaluated. */
  evaluated = 0;
  threads = 1;
  private pool?: SumPool;
  private start = performance.now();

  constructor(
    private readonly startPool: () => Promise<SumPool>,
    readonly control: TaskControl,
    readonly store?: SumStore,
  ) {}

  /** Without the start of the pool. */
  get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  /** Adds a round to `sums`, and returns the roughness of its blocks by their index. */
  async add(
    sums: Float64Array,
    round: Round,
    onFraction: RoundWorker['onFraction'],
  ): Promise<Map<number, Float32Array>> {
    const blockAt = scatter(round.count);
    const { signal } = this.control;
    const extend: RoundWorker['extend'] = (...range) =>
      this.extend((position) => round.block(blockAt(position)), ...range);
    signal?.throwIfAborted();
    let total = await this.store?.total(round, { extend, onFraction, signal });
    if (!total) {
      const partial = (total = new PartialSum(0));
      await extend(partial, round.count, () => onFraction(partial.end / round.count));
    }
    for (const branch of total.close().branches) {
      for (let at = 0; at < branch.sums.length; at++) sums[at] += branch.sums[at];
      this.points += branch.points;
    }
    checkFinite(sums);
    return new Map(Array.from(total.roughness, ([position, values]) => [blockAt(position), values]));
  }

  async report(estimate: Estimate, isFinal = false): Promise<void> {
    await this.store?.report(estimate, this.points, isFinal);
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  private async readyPool(): Promise<SumPool> {
    if (this.pool) return this.pool;
    const asked = performance.now();
    this.pool = await this.startPool();
    this.start += performance.now() - asked;
    this.threads = this.pool.threads;
    return this.pool;
  }

  /** Blocks are added in the order of their positions, whichever thread finishes first. */
  private async extend(
    blockOf: Round['block'],
    ...[partial, end, afterBlock]: Parameters<RoundWorker['extend']>
  ): Promise<void> {
    const pool = await this.readyPool();
    const start = performance.now();
    const underWay: Promise<BlockResult>[] = [];
    for (let next = partial.end; partial.end < end;) {
      while (next < end && underWay.length < pool.window) {
        const result = pool.sum(blockOf(next++));
        // A failure surfaces when its turn comes; blocks that are left behind fail unheard.
        result.catch(() => {});
        underWay.push(result);
      }
      const { roughness, ...block } = await unlessAborted(underWay.shift()!, this.control.signal);
      checkFinite(block.sums);
      if (roughness) partial.roughness.set(partial.end, roughness);
      partial.add({ ...block, first: partial.end, end: partial.end + 1 });
      this.evaluated += block.points;
      await afterBlock((pool.threads * (performance.now() - start)) / 1000);
      this.control.signal?.throwIfAborted();
    }
  }
}
