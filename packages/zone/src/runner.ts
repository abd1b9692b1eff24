import { InputError, type Vec3 } from '@hall/core';
import { wasmBackend, type Backend } from '@hall/linalg';
import type { ZoneTask } from './integrand.js';
import { sumBlock, type PointBlock, type BlockResult } from './block.js';
import type { Estimate } from './estimate.js';
import type { RunStore, SumPlan } from './store.js';

/** Threads that are ready to sum blocks of one task. */
export interface SumPool {
  readonly threads: number;
  /** How many blocks may be under way at once. */
  readonly window: number;
  sum(block: PointBlock): Promise<BlockResult>;
  close(): Promise<void>;
}

/** What is known of a sum before anything is computed. */
export interface SumSize extends Pick<ZoneTask, 'bytes' | 'cost'> {
  /** Absent where the user has given none. */
  readonly mesh?: Vec3;
}

/** Where a sum runs. Take one from `localRunner` or `threadedRunner`; its members are not a stable interface. */
export interface ZoneRunner {
  readonly backend: Backend;
  readonly memoryLimit: number;
  readonly store?: RunStore;
  /** Takes the place of a sum of so many points, in a dry run. */
  standIn?<Setup>(task: ZoneTask<Setup>, plan: SumPlan, points: number): Estimate;
  /** Ends a dry run, with an estimate, if the sum is too large to try. Whatever prepares a sum calls it first. */
  sizeUp?(size: SumSize): void;
  start<Setup>(task: ZoneTask<Setup>, expectedPoints: number): Promise<SumPool>;
}

export interface LocalRunnerOptions {
  /** WebAssembly by default. */
  readonly backend?: Backend;
  /** In bytes; 4 GiB by default. */
  readonly memoryLimit?: number;
}

/** How many threads fit into `memoryLimit` bytes. Refuses a task that cannot run on one. */
export function threadsThatFit({ bytes }: Pick<ZoneTask, 'bytes'>, memoryLimit: number): number {
  const threads = Math.floor((memoryLimit - bytes.shared) / Math.max(bytes.perThread, 1));
  if (threads >= 1) return threads;
  const gigabytes = (count: number) => `${(count / 1e9).toPrecision(3)} GB`;
  throw new InputError(
    `the sum needs ${gigabytes(bytes.shared + bytes.perThread)} of memory, and ${gigabytes(memoryLimit)} is available`,
    'Use a machine with more memory, a smaller model or fewer Fermi levels.',
  );
}

/** Sums on the calling thread, in Node or in a browser. */
export function localRunner({
  backend = wasmBackend,
  memoryLimit = 2 ** 32,
}: LocalRunnerOptions = {}): ZoneRunner {
  return {
    backend,
    memoryLimit,
    async start(task) {
      threadsThatFit(task, memoryLimit);
      const integrand = task.createIntegrand(task.prepare(), backend);
      let lastPause = performance.now();
      return {
        threads: 1,
        window: 1,
        async sum(block) {
          // Lets timers, signals and the user's interface run.
          if (performance.now() - lastPause > 100) {
            await new Promise((resume) => setTimeout(resume));
            lastPause = performance.now();
          }
          return sumBlock(integrand, block);
        },
        close: async () => {},
      };
    },
  };
}
