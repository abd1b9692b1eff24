// The two sides of a sum on workers, whichever kind of worker they are.
import type { Backend, BackendInfo } from '@hall/linalg';
import { type RemoteWorker, serve, WorkerPool } from '@hall/runs';
import { type PointBlock, type BlockResult, sumBlock } from './block.js';
import { GROUPS, type Integrand, type ZoneTask } from './integrand.js';
import type { SumPool } from './runner.js';

interface SumWorker {
  /** `module` exports `createIntegrand`. */
  init(module: string, setup: unknown, backend: BackendInfo): Promise<void>;
  sum(block: PointBlock): BlockResult;
}

/** For the module of a worker. `backendOf` loads the back end that the caller has. */
export function serveSums(
  port: Parameters<typeof serve>[0],
  backendOf: (info: BackendInfo) => Backend,
): void {
  let integrand: Integrand;
  const methods = {
    async init(module, setup, backend) {
      const { createIntegrand }: ZoneTask = await import(/* @vite-ignore */ module);
      integrand = createIntegrand(setup, backendOf(backend));
    },
    sum: (block) => sumBlock(integrand, block),
  } satisfies SumWorker;
  serve(port, methods, (result?: BlockResult) => (result ? [result.sums.buffer as ArrayBuffer] : []));
}

/** What the finished blocks of one worker may take while they wait their turn. */
const WAITING_BYTES = 8e6;

/** Gives the task to workers that have called `serveSums`. */
export async function sumOnWorkers<Setup>(
  workers: readonly RemoteWorker<SumWorker>[],
  task: ZoneTask<Setup>,
  backend: BackendInfo,
): Promise<SumPool> {
  const pool = new WorkerPool(workers);
  try {
    const setup = task.prepare();
    await Promise.all(workers.map((worker) => worker.call('init', task.module, setup, backend)));
  } catch (error) {
    await pool.close();
    throw error;
  }
  // Symmetry empties most blocks, so a worker must be able to run well ahead of a full one.
  const ahead = Math.min(Math.max(Math.floor(WAITING_BYTES / (8 * GROUPS * task.components)), 4), 32);
  return {
    threads: workers.length,
    window: ahead * workers.length,
    sum: (block) => pool.call('sum', block),
    close: () => pool.close(),
  };
}
