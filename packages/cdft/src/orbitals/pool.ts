// The threads of a run. Each keeps the orbitals of a run of consecutive blocks.
import { pacer } from '@hall/core';
import { type Backend, wasmBackend } from '@hall/linalg';
import type { OrbitalProblem } from './problem.js';
import { type BlockReport, OrbitalShard, type SavedBlock } from './shard.js';
import type { Steps } from './steps.js';

export type Task = keyof OrbitalShard;

type Answer<Name extends Task> =
  ReturnType<OrbitalShard[Name]> extends Steps<infer Result, unknown> ? Result : never;

export interface OrbitalPool {
  readonly threads: number;
  /**
   * Calls a method on every shard, and gives the results in the order of the blocks. After an abort it rejects
   * once all shards have stopped, and their blocks can still be saved.
   */
  ask<Name extends Task>(task: Name, ...args: Parameters<OrbitalShard[Name]>): Promise<Answer<Name>[]>;
  save(block: number): Promise<SavedBlock | undefined>;
  load(block: number, saved: SavedBlock): Promise<void>;
  close(): Promise<void>;
}

export interface PoolControl {
  readonly signal?: AbortSignal;
  /** `ask` waits for it. */
  readonly onBlock?: (report: BlockReport) => void | Promise<void>;
}

/** Where the k-points run. `threadedRunner` of `@hall/cdft/node` has all cores and the native kernels. */
export interface DftRunner {
  readonly backend: Backend;
  /** For hall's own use; not part of the stable interface. */
  start(problem: OrbitalProblem, control?: PoolControl): Promise<OrbitalPool>;
}

/** Does a task of a shard. `pause` comes between its steps, and ends it by rejecting. */
export async function perform<Result = never>(
  shard: OrbitalShard,
  task: Task,
  args: readonly unknown[],
  pause: (report?: BlockReport) => void | Promise<void>,
): Promise<Result> {
  const steps = (shard[task] as (...given: readonly unknown[]) => Steps<unknown, BlockReport>)(...args);
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value as Result;
      await pause(step.value);
    }
  } finally {
    steps.return(undefined);
  }
}

/** Gives the results of one thread's tasks. */
export type ShardWorker = (task: Task, args: readonly unknown[]) => Promise<never>;

/** A shard on the calling thread, whose event loop keeps turning. */
export function localWorker(shard: OrbitalShard, { signal, onBlock }: PoolControl): ShardWorker {
  const pause = pacer(signal);
  return (task, args) =>
    perform(shard, task, args, async (report) => {
      if (report) await onBlock?.(report);
      await pause();
    });
}

/** `ownerOf` gives the member that has a block. The first member is asked last, since it may hold up this thread. */
export function poolOf(
  workers: readonly ShardWorker[],
  ownerOf: (block: number) => number,
  close: OrbitalPool['close'],
): OrbitalPool {
  return {
    threads: workers.length,
    async ask(task, ...args) {
      const answers = workers
        .toReversed()
        .map((worker) => worker(task, args))
        .reverse();
      await Promise.allSettled(answers);
      return Promise.all(answers);
    },
    save: (block) => workers[ownerOf(block)]('save', [block]),
    load: (block, saved) => workers[ownerOf(block)]('load', [block, saved]),
    close,
  };
}

/** On the calling thread. */
export function localRunner({ backend = wasmBackend }: { readonly backend?: Backend } = {}): DftRunner {
  return {
    backend,
    async start(problem, control = {}) {
      const shard = new OrbitalShard(problem, [...problem.blocks.keys()], backend);
      return poolOf(
        [localWorker(shard, control)],
        () => 0,
        async () => {},
      );
    },
  };
}
