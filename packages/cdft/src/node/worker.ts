// The entry point of a worker thread, which keeps one shard of the k-points for a whole run.
import type { BackendInfo } from '@hall/linalg';
import { sameBackend } from '@hall/linalg/node';
import { serve } from '@hall/runs';
import { parentPort } from 'node:worker_threads';
import { perform, type Task } from '../orbitals/pool.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { OrbitalShard, type SavedBlock } from '../orbitals/shard.js';

let [shard, stop]: [OrbitalShard?, Int32Array?] = [];

const methods = {
  /** The main thread sets the shared `flag` to 1 to stop a task. */
  init(problem: OrbitalProblem, blocks: number[], backend: BackendInfo, flag: Int32Array): void {
    [shard, stop] = [new OrbitalShard(problem, blocks, sameBackend(backend)), flag];
  },
  async perform(task: Task, args: readonly unknown[]): Promise<unknown> {
    const result = await perform<SavedBlock | undefined>(shard!, task, args, (finished) => {
      if (finished) report(finished);
      if (Atomics.load(stop!, 0)) throw new Error('the task was stopped');
    });
    // A view would take all of the kernels' memory along.
    return task === 'save' && result ? { ...result, orbitals: result.orbitals.slice() } : result;
  },
};

export type OrbitalWorker = typeof methods;

const report = serve(parentPort!, methods, (result?: Partial<SavedBlock>) =>
  result?.orbitals instanceof Float64Array ? [result.orbitals.buffer as ArrayBuffer] : [],
);
